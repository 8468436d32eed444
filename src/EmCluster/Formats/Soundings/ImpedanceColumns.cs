using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>The columns of an impedance in a table: for one component, as Re(Zxy) and Im(Zxy), or for whichever the row names.</summary>
internal sealed class ImpedanceColumns
{
    private readonly ComplexColumns parts;
    private readonly Column variance;

    public ImpedanceColumns(ImpedanceComponent? component)
    {
        Component = component;
        var name = "z" + component?.ToString().ToLowerInvariant();
        parts = component is null ? new(Quantity.Impedance, name, "impedance", "") : new(Quantity.Impedance, name);
        variance = new($"{name}_var", Quantity.Number, $"{name} variance", $"var {name}", $"variance {name}");
    }

    public ImpedanceComponent? Component { get; }

    public IEnumerable<Column> All => [.. parts.All, variance];

    public bool AreIn(TableReader table) => parts.AreIn(table);

    public bool StateUnit(TableReader table) => table.Unit(parts.Real) != "";

    public SoundingValue Read(TableReader table, double frequency, ImpedanceComponent component)
    {
        var (value, error) = parts.Read(table);

        // As in EDI, a variance is that of the complex number.
        error ??= table.Error(variance) is { } stated ? Math.Sqrt(stated / 2) * table.Factor(parts.Real) : null;
        return value is { Magnitude: < StationDraft.Huge } known && !(error >= StationDraft.Huge)
            ? SoundingValue.FromImpedance(frequency, component, StationDraft.FieldUnit * known, StationDraft.FieldUnit * error)
            : new(frequency, component, null, null);
    }
}
