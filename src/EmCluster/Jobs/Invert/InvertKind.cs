using System.Text.Json;
using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Jobs.Readers;

namespace EmCluster.Jobs.Invert;

/// <summary>How neighbouring stations are tied.</summary>
/// <param name="AcrossLines">Whether stations of different lines are.</param>
/// <param name="Strength">The weight of lateral against vertical roughness.</param>
internal sealed record LateralTies(bool AcrossLines = true, double Strength = 1);

internal sealed class InvertKind : JobKind
{
    public override string Name => "invert";

    public override IReadOnlyList<string> Keys { get; } =
        [.. PreparedData.Keys, "model", "layerCount", "lateral", "earth", "targetRms", "robust", "staticShift", "resistivityRange",
            "constraints", "interface"];

    public override Job Read(JobNode root)
    {
        var model = ReadModel(root.Optional("model"));
        var options = ReadOptions(root, model ?? ModelKind.Layers, isInterface: model is null);
        var lateral = ReadLateral(root.Optional("lateral"));
        if (model is null)
        {
            return lateral is null
                ? InterfaceReader.Read(root, options)
                : throw root.Optional("lateral")!.Fault("interfaces tie all stations together already", "Remove it");
        }

        if (root.Optional("interface") is { } settings)
        {
            throw settings.Fault("these settings are for the interface model", "Set \"model\": \"interface\", or remove them");
        }

        if (options.Model == ModelKind.Direct)
        {
            RefuseWithDirect(root, "lateral", lateral is not null);
            RefuseWithDirect(root, "staticShift", options.StaticShift);
            RefuseWithDirect(root, "earth", options.Start is not null);
            RefuseWithDirect(root, "resistivityRange", root.Optional("resistivityRange") is not null);
        }

        return new InvertJob(PreparedData.Read(root), options, lateral);
    }

    /// <summary>Null stands for interfaces, which are no model of one station.</summary>
    private static ModelKind? ReadModel(JobNode? node) => node is null ? ModelKind.Smooth : node.Choice<ModelKind?>(
        ("smooth", ModelKind.Smooth), ("layers", ModelKind.Layers), ("direct", ModelKind.Direct), ("interface", null));

    private static void RefuseWithDirect(JobNode root, string key, bool given)
    {
        if (given)
        {
            throw root.Optional(key)!.Fault(
                "direct interpretation fits nothing, so it has no use for this", "Remove it, or use the \"layers\" model");
        }
    }

    private static InversionOptions ReadOptions(JobNode root, ModelKind model, bool isInterface)
    {
        var options = new InversionOptions
        {
            Model = model,
            LayerCount = root.Optional("layerCount")?.Integer(
                1, model == ModelKind.Smooth ? InversionOptions.MostSmoothLayers : InversionOptions.MostLayers),
            TargetRms = root.Optional("targetRms")?.Number(1e-3, 1e3) ?? 1,
            Robust = root.Optional("robust")?.Boolean() ?? false,
            StaticShift = root.Optional("staticShift")?.Boolean() ?? false,
            Start = root.Optional("earth") is { } earth ? ReadStart(earth, model, isInterface) : null,
        };
        options = isInterface && options.FewLayerCount is null ? options with { LayerCount = 2 } : options;
        if (model == ModelKind.Layers && options.Start is { Layers.Length: var given } && given != options.FewLayerCount)
        {
            throw root.Optional("layerCount")!.Fault($"the starting earth has {given} layers", "Make the two agree, or leave one out");
        }

        return options with
        {
            ResistivityRange = root.Optional("resistivityRange") is { } range
                ? ReadRange(range, Bounds.Resistivity)
                : options.ResistivityRange,
            Constraints = root.Optional("constraints") is { } constraints ? [.. ReadConstraints(constraints, options)] : [],
        };
    }

    private static EarthModel ReadStart(JobNode node, ModelKind model, bool isInterface)
    {
        var earth = EarthReader.Read(node);
        var hasOtherShapes = earth.HasBodies || earth.Outcrops || earth.Relief.Any(shape => !isInterface || shape is not ReliefProfile);
        if (hasOtherShapes || earth.DisplacementCurrents || node.Optional("sheet") is not null
            || earth.Layers.Any(layer => layer != new Layer(layer.Resistivity, layer.Thickness)))
        {
            throw node.Fault(
                isInterface ? "the model has only isotropic layers and two-dimensional relief"
                : "a station's model has only level, isotropic layers",
                "Give each layer a resistivity and a thickness, and nothing else");
        }

        return model != ModelKind.Layers || earth.Layers.Length <= InversionOptions.MostLayers ? earth
            : throw node.Fault($"it has more than {InversionOptions.MostLayers} layers", "Give fewer, or use the \"smooth\" model");
    }

    private static LayerLimits[] ReadConstraints(JobNode list, InversionOptions options)
    {
        if (options is not { Model: ModelKind.Layers, FewLayerCount: { } count })
        {
            throw list.Fault("constraints are for few layers of a known count", "Set \"model\": \"layers\" and a \"layerCount\"");
        }

        var limits = new LayerLimits?[count];
        foreach (var entry in list.Items(0, count))
        {
            var layer = entry.AllowKeys("layer", "resistivity", "thickness").Required("layer", "1").Integer(1, count);
            if (layer == count && entry.Optional("thickness") is { } thickness)
            {
                throw thickness.Fault("the last layer goes down without end", "Remove its thickness");
            }

            limits[layer - 1] = limits[layer - 1] is null
                ? new()
                {
                    Resistivity = Read(entry.Optional("resistivity"), Bounds.Resistivity),
                    Thickness = Read(entry.Optional("thickness"), Bounds.Size),
                }
                : throw entry.Fault($"layer {layer} is constrained twice", "Join the two entries");
        }

        return Array.ConvertAll(limits, layer => layer ?? new());

        static Limits? Read(JobNode? node, Bounds bounds) =>
            node is null ? null : node.ValueKind == JsonValueKind.Array ? ReadRange(node, bounds) : new(bounds.Of(node), bounds.Of(node));
    }

    internal static Limits ReadRange(JobNode pair, Bounds bounds) =>
        pair.Items(2, 2).Select(bounds.Of).ToList() is [var least, var most] && least <= most
        ? new(least, most)
        : throw pair.Fault("the range runs backwards", "Give the lesser value first");

    private static LateralTies? ReadLateral(JobNode? node) => node?.ValueKind switch
    {
        null => null,
        JsonValueKind.Object => new(
            node.AllowKeys("over", "strength").Optional("over")?.Choice(("area", true), ("lines", false)) ?? true,
            node.Optional("strength")?.Number(1e-3, 1e3) ?? 1),
        _ => node.Boolean() ? new() : null,
    };
}
