using EmCluster.Gds;

namespace EmCluster.Formats;

/// <summary>Reads the components of a magnetogram's table, and turns them to geographic axes where the table or the job allows.</summary>
internal sealed class SeriesAxes
{
    // SuperMAG gives both geographic axes, which are preferred, and local magnetic ones.
    public static readonly Column X = new("bx", Quantity.FluxDensity, "dbn geo", "x", "hx", "north", "dbn nez", "dbn", "h", "n");
    public static readonly Column Y = new("by", Quantity.FluxDensity, "dbe geo", "y", "hy", "east", "dbe nez", "dbe", "e");
    public static readonly Column Z = new("bz", Quantity.FluxDensity, "dbz geo", "z", "hz", "down", "dbz nez", "dbz");
    private static readonly Column D = new("d", Quantity.Number, "declination");
    private static readonly Column ModelDeclination = new("igrf_decl", Quantity.Number);

    private readonly SeriesHints hints;
    private readonly Column across;
    private readonly bool usesModel;

    /// <summary>Degrees in the unit of D; null if the second component is a field.</summary>
    private readonly double? degrees;

    public SeriesAxes(TableReader table, SeriesHints hints)
    {
        this.hints = hints;
        var first = Letters(table, X);
        across = first == "h" && !table.Has(Y) && table.Has(D) ? D : Y;
        table.Require(X, across, Z);

        // Alone, H may be an hour, N a count and E an electric field.
        if (first is "h" or "n" != Letters(table, across) is "e" or "d" && table.Title(X) != X.Name)
        {
            throw table.HeaderFault(
                $"{TableReader.Quote(table.Title(X))} and {TableReader.Quote(table.Title(across))} may not be the horizontal components",
                "Head those bx and by");
        }

        var unit = across == D ? Column.Key(table.Unit(D)) : "nt";
        degrees = unit switch
        {
            "nt" => null,
            "min" or "arcmin" or "minutes" => 1 / 60.0,
            not "" when Quantity.Angle.Factor(unit) is { } factor => factor,
            _ => throw table.HeaderFault("D has no unit that is known", "Head it D (deg), D (min) or D (nT)"),
        };
        var isMagnetic = first is "dbnnez" or "dbn" || (first == "n" && table.Has(ModelDeclination)) || (first == "h" && degrees is null);
        usesModel = isMagnetic && hints.Azimuth is null && table.Has(ModelDeclination);
        Doubt = !isMagnetic || hints.Azimuth is not null ? null
            : usesModel ? "is in local magnetic axes, which were turned by its IGRF_DECL, taken as east of north."
            : MagnetogramFile.MagneticAxes;
    }

    public static Column[] Columns { get; } = [X, Y, Z, D, ModelDeclination];

    /// <summary>What had to be assumed, as the rest of a sentence that starts with the station's name.</summary>
    public string? Doubt { get; }

    public MagneticSample Read(TableReader table, double time, HorizontalIntensity intensity)
    {
        var azimuth = hints.Azimuth ?? (usesModel ? Value(table, ModelDeclination) : 0);
        var (first, second, down) = (Value(table, X), Value(table, across), Value(table, Z));
        return degrees is { } factor
            ? MagnetogramFile.Turned(time, intensity.Whole(first), 0, down, azimuth + factor * second)
            : MagnetogramFile.Turned(time, first, second, down, azimuth);
    }

    /// <summary>A title's letters without its unit.</summary>
    private static string Letters(TableReader table, Column column)
    {
        var title = Column.Key(table.Title(column));
        var unit = Column.Key(table.Unit(column));
        return title.EndsWith(unit, StringComparison.Ordinal) ? title[..^unit.Length] : title;
    }

    private static double Value(TableReader table, Column column) => table.OptionalNumber(column) is not { } value ? double.NaN
        : MagnetogramFile.Recorded(value / (table.Factor(column) ?? 1)) is double.NaN ? double.NaN
        : Math.Abs(value) < 1e9 ? value
        : throw table.Fault(column, "it is too large for a magnetic field", "Give nT, and leave a gap empty");
}
