using System.Text.Json;
using EmCluster.Earth;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads a job's <c>earth</c>.</summary>
internal static class EarthReader
{
    private static readonly Bounds Permeability = new(0.1, 1e4, "(relative)", "1");
    private static readonly Bounds Permittivity = new(1, 1e7, "(relative)", "10");

    public static EarthModel Read(JobNode earth)
    {
        earth.AllowKeys("layers", "relief", "outcrops", "cells", "blocks", "sheet", "strike", "displacementCurrents");
        var displacementCurrents = earth.Optional("displacementCurrents")?.Boolean() ?? false;
        var layers = earth.Required("layers", "[ { \"resistivity\": 100 } ]").OneOrMore(SurveyLimits.Layers);
        var relief = earth.Optional("relief")?.Items(0, SurveyLimits.ReliefShapes) ?? [];
        return new EarthModel(layers.Select(layer => ReadLayer(layer, isBasement: layer == layers[^1], displacementCurrents)))
        {
            Relief = [.. relief.Select(shape => ReliefReader.Read(shape, layers.Count))],
            Outcrops = earth.Optional("outcrops")?.Boolean() ?? false,
            Cells = earth.Optional("cells") is { } cells ? [.. CellReader.Read(cells)] : [],
            Blocks = earth.Optional("blocks") is { } blocks ? [.. BlockReader.Read(blocks)] : [],
            Sheet = earth.Optional("sheet") is { } sheet ? SheetReader.Read(sheet) : null,
            Strike = Bounds.Azimuth.Optional(earth, "strike") ?? 90,
            DisplacementCurrents = displacementCurrents,
        };
    }

    /// <summary>A pair [from, to] that ascends; null is an open end.</summary>
    public static (double From, double To) Interval(JobNode pair)
    {
        var ends = pair.Items(2, 2).Select(end => end.ValueKind == JsonValueKind.Null ? (double?)null : Bounds.Coordinate.Of(end)).ToList();
        var (from, to) = (ends[0] ?? double.NegativeInfinity, ends[1] ?? double.PositiveInfinity);
        return from < to ? (from, to) : throw pair.Fault($"{to:g10} is not greater than {from:g10}", "Give the lesser value first");
    }

    /// <summary>The polarization of a layer or a block; null if it has none.</summary>
    public static ColeCole? ReadColeCole(JobNode material) => material.Optional("coleCole") is not { } node ? null : new(
        node.AllowKeys("chargeability", "tau", "exponent").Required("chargeability", "0.2").Number(0, 0.9999, "(a fraction, not mV/V)"),
        node.Required("tau", "0.01").Number(1e-12, 1e8, "s"),
        node.Required("exponent", "0.5").Number(0.01, 1));

    private static Layer ReadLayer(JobNode node, bool isBasement, bool displacementCurrents)
    {
        node.AllowKeys("resistivity", "thickness", "verticalResistivity", "permeability", "permittivity", "coleCole");
        if (isBasement && node.Optional("thickness") is { } thickness)
        {
            throw thickness.Fault("the last layer goes down without end", "Remove its thickness, or add a layer below it");
        }

        if (!displacementCurrents && node.Optional("permittivity") is { } permittivity)
        {
            throw permittivity.Fault("a quasi-static earth has no permittivity", "Set earth.displacementCurrents to true, or remove it");
        }

        var layer = new Layer(Bounds.Resistivity.Required(node, "resistivity"))
        {
            Thickness = isBasement ? double.PositiveInfinity : Bounds.Size.Required(node, "thickness"),
            Permeability = Permeability.Optional(node, "permeability") ?? 1,
            Permittivity = Permittivity.Optional(node, "permittivity") ?? 1,
            ColeCole = ReadColeCole(node),
        };
        return Bounds.Resistivity.Optional(node, "verticalResistivity") is { } vertical
            ? layer with { VerticalResistivity = vertical }
            : layer;
    }
}
