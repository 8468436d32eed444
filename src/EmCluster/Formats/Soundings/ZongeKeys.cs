using System.Text.RegularExpressions;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>The $key=value settings of an .avg file, as they stand at the line being read.</summary>
internal sealed partial class ZongeKeys(string fileName)
{
    private readonly Dictionary<string, (string Value, int Line)> keys = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Metres in the file's unit of length.</summary>
    public double Metres => Factor("Unit.Length", Quantity.Length, "m");

    /// <summary>Degrees in the file's unit of phase.</summary>
    public double Degrees => Factor("Unit.Phase", Quantity.Angle, "mrad");

    /// <summary>Ohms in the unit of Z.mag.</summary>
    public double Ohms => Factor("Unit.E", Quantity.ElectricField, "nV/m") / Factor("Unit.B", Quantity.MagneticField, "pT");

    public string? this[string key] => keys.TryGetValue(key, out var entry) && entry.Value != "" ? entry.Value : null;

    /// <summary>Takes in a line if it is a setting, which old files hide behind a comment's backslash.</summary>
    public bool Take(string row, int line)
    {
        if (row.AsSpan().TrimStart("\\ \t") is not ['$', .. var setting])
        {
            return false;
        }

        if (setting.IndexOf('=') is var equals and > 0)
        {
            keys[setting[..equals].Trim().ToString()] =
                (setting[(equals + 1)..].ToString().Trim('"', '\'', ',', ';', ' ', '\t').Trim(), line);
        }

        return true;
    }

    public bool SetAfter(string key, int line) => this[key] is not null && keys[key].Line > line;

    /// <summary>The first of heading, pitch and roll, in degrees.</summary>
    public double? Heading(string key) => this[key] is null ? null : Numbers(key).Values[0];

    public double? Length(string key) => this[key] is null ? null : Lengths(key) is [>= 0 and var length] ? length
        : throw Fault(key, "it is not a length", "Give one number with a decimal point, such as 50 m");

    /// <summary>East, north and perhaps elevation, in our axes.</summary>
    public (double X, double Y, double? Z) Centre(string key) => Lengths(key) switch
    {
        [var east, var north] => (north, east, null),
        [var east, var north, var elevation] => (north, east, 0 - elevation),
        _ => throw Fault(key, "it is not a place", "Give east, north and elevation"),
    };

    /// <summary>The grounded wire that the $Tx keys describe; null unless they give its centre, length and heading.</summary>
    public GroundedWire? Transmitter(string name)
    {
        if (this["Tx.Center"] is null || Length("Tx.Length") is not (> 0 and var length) || Heading("Tx.HPR") is not { } heading
            || Column.Key(this["Tx.Type"]).Contains("loop", StringComparison.Ordinal))
        {
            return null;
        }

        var ((x, y, _), half) = (Centre("Tx.Center"), length / 2 * Point.Direction(heading));
        Location[] ends = [new(x - half.X, y - half.Y), new(x + half.X, y + half.Y)];
        return ends[0] != ends[1] ? new(name, ends) : null;
    }

    public InputException Fault(string key, string cause, string mend) =>
        new($"{fileName}, line {keys[key].Line}, ${key}={TableReader.Quote(this[key])}", cause, mend);

    private double[] Lengths(string key)
    {
        var (values, unit) = Numbers(key);
        var metres = unit == "" ? Metres : Quantity.Length.Factor(unit) ?? throw Fault(key, "the unit is not known", "Use m or ft");
        return Array.ConvertAll(values, value => value * metres);
    }

    private (double[] Values, string Unit) Numbers(string key)
    {
        var unit = TrailingUnit().Match(this[key]!).Value;
        var words = this[key]![..^unit.Length].Split([',', ':', ';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return ([.. words.DefaultIfEmpty("").Select(word => Numeral.Plain(word) is { } value && Math.Abs(value) < StationDraft.Huge
            ? value : throw Fault(key, $"{TableReader.Quote(word)} is not a number", "Correct it"))], unit);
    }

    // Controlled-source fields are per ampere, as in nV/Am and pT/A.
    private double Factor(string key, Quantity quantity, string usual) =>
        quantity.Factor(this[key] ?? usual) ?? quantity.Factor(this[key]!.Replace("A", "", StringComparison.Ordinal))
        ?? throw Fault(key, "the unit is not known", $"Use {usual}");

    [GeneratedRegex(@"\p{L}*$", RegexOptions.RightToLeft)]
    private static partial Regex TrailingUnit();
}
