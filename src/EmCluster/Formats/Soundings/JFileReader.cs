using System.Text.RegularExpressions;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>
/// Reads the J-format (A. G. Jones 1994, version 2.0): from its resistivities and phases where it has them, since the unit that it
/// states for impedances is often untrue, and else from those.
/// </summary>
internal sealed partial class JFileReader(string fileName, string text)
{
    public const int MostMegabytes = 10;

    private const int MostPeriods = 20_000;
    private const double Missing = -999;

    private readonly WordReader lines = new(fileName, text, commentMarks: "#");
    private readonly Dictionary<string, string> keys = [];
    private readonly OrderedDictionary<string, (string Unit, List<Row> Rows)> blocks = [];
    private readonly List<string> warnings = [];
    private string[]? nameLine;
    private int rejected;

    public static bool Recognises(string text) => FirstBlock().IsMatch(text.AsSpan(0, Math.Min(text.Length, 1 << 16)));

    public static SurveyData Read(string fileName, string text) => new JFileReader(fileName, text).Read();

    [GeneratedRegex(@"[\r\n][ \t]*[RZ](X[XY]|Y[XY]|T[EM]|DE)\b[^\r\n]{0,40}\s+[0-9]+[ \t]*[\r\n]|[\r\n][ \t]*TZ[XY]\s+[0-9]+[ \t]*[\r\n]")]
    private static partial Regex FirstBlock();

    [GeneratedRegex("^[RSZQCT](XX|XY|YX|YY|TE|TM|AV|DE|ZX|ZY)$", RegexOptions.IgnoreCase)]
    private static partial Regex BlockName();

    private static ImpedanceComponent? ComponentOf(string block) => block[1..] switch
    {
        "TE" => ImpedanceComponent.Xy,
        "TM" => ImpedanceComponent.Yx,
        "DE" => ImpedanceComponent.Det,
        var axes => StationDraft.Component(axes),
    };

    private SurveyData Read()
    {
        while (lines.Read())
        {
            ReadEntry();
        }

        void Doubt(string clause) => warnings.Add($"In {fileName}, {clause}.");
        var point = Geography.Read(keys.GetValueOrDefault("latitude"), keys.GetValueOrDefault("longitude"), Doubt);
        var draft = new StationDraft(new(nameLine?[0] ?? DataFiles.Stem(fileName))
        {
            FileName = fileName,
            Latitude = point?.Latitude,
            Longitude = point?.Longitude,
            Z = 0 - Geography.Elevation(keys.GetValueOrDefault("elevation"), "m", Doubt),
        });
        var azimuth = Azimuth();
        var used = blocks.Keys.Where(block => block[0] is 'R' or 'Z' && ComponentOf(block) is not null)
            .OrderBy(block => (block[0], block[1] == 'T')).DistinctBy(ComponentOf).ToList();
        foreach (var block in used)
        {
            Add(draft, block, azimuth);
        }

        AddTippers(draft, azimuth);
        var others = blocks.Keys.Except(used).Where(block => block[0] != 'Z' && block is not ("TZX" or "TZY")).ToList();
        string[] notes =
        [
            .. others is [] ? [] : new[] { $"{fileName}: the blocks {string.Join(", ", others)} were passed over." },
            .. rejected == 0 ? [] : new[] { $"{fileName}: {rejected} rows are marked as rejected; what is rejected was left out." },
        ];
        return new() { Stations = [draft.Finish()], Warnings = [.. warnings.Distinct()], Notes = [.. notes], OtherNames = [] };
    }

    private void ReadEntry()
    {
        if (lines.Text.StartsWith('>') && blocks.Count == 0)
        {
            var parts = lines.Text.Split('=', 2, StringSplitOptions.TrimEntries);
            keys[Column.Key(parts[0])] = parts.ElementAtOrDefault(1) ?? "";
        }
        else if (BlockName().IsMatch(lines.Words[0]))
        {
            ReadBlock();
        }
        else if (blocks.Count == 0)
        {
            nameLine = lines.Words;
        }
        else if (lines.Words[0] != nameLine?[0])
        {
            // The station's name may stand above each block.
            throw lines.Fault(
                $"{TableReader.Quote(lines.Text)} starts no block", "Correct the count above it, or give each station a file of its own");
        }
    }

    private void ReadBlock()
    {
        var name = lines.Words[0].ToUpperInvariant();
        List<Row> rows = [];
        if (!blocks.TryAdd(name, (Column.Key(string.Concat(lines.Words[1..])), rows)))
        {
            throw lines.Fault($"the block {name} occurs twice, as in a file of several stations", "Give each station a file of its own");
        }

        lines.Expect($"the count of {name}");
        for (var left = lines.Whole(lines.Words[0], 0, MostPeriods, $"the count of {name}"); left > 0; left--)
        {
            lines.Expect($"the last row of {name}");
            lines.Require(3, name[0] is 'R' or 'S' ? "the period, the resistivity and the phase" : "the period and both parts");
            var numbers = lines.Words.Select(word => lines.Parse(word) is var number and not Missing ? number : null).ToArray();

            // A negative period is a frequency.
            if (numbers[0] is { } period)
            {
                rows.Add(new(lines.Frequency(period < 0 ? -period : 1 / period), numbers));
            }
        }
    }

    private double Azimuth()
    {
        var stated = Numeral.Machine(keys.GetValueOrDefault("azimuth")) is { } angle and >= -360 and <= 360 ? angle : (double?)null;
        var beside = Numeral.Machine(nameLine?.ElementAtOrDefault(1)) is { } other and >= -360 and <= 360 ? other : (double?)null;
        if ((stated ?? beside) is null || Math.Abs(SoundingValue.Wrap(stated - beside ?? 0)) > 1)
        {
            warnings.Add($"{fileName} gives no azimuth, or two that differ, so its axes are in doubt; x was taken as {stated ?? 0}°.");
        }

        return stated ?? beside ?? 0;
    }

    private void Add(StationDraft draft, string block, double azimuth)
    {
        var component = ComponentOf(block)!.Value;
        var rows = blocks[block].Rows;
        if (block[0] == 'Z')
        {
            var ohms = Ohms(blocks[block].Unit);
            rows.ForEach(row => draft.AddImpedance(row.Frequency, component, EstimateOf(row), ohms, azimuth));
            return;
        }

        // Period, resistivity, phase, the upper and lower bound of each, and the weight of each.
        var phases = StationDraft.Unfolded(component, [.. rows.Select(row => row[2])]);
        foreach (var (row, stored) in rows.Zip(phases))
        {
            var rho = row[1] > 0 && !(row[7] < 0) ? row[1] : null;
            var phase = row[1] is not <= 0 && !(row[8] < 0) ? stored : null;
            rejected += row[1] < 0 || row[7] < 0 || row[8] < 0 ? 1 : 0;
            draft.Add(
                new(row.Frequency, component, rho, phase)
                {
                    RhoAError = rho is null ? null : HalfRange(row[3], row[4], rho),
                    PhaseError = phase is null ? null : HalfRange(row[5], row[6], centre: null),
                },
                azimuth);
        }

        // Some programs set a resistivity's bounds evenly about its logarithm.
        static double? HalfRange(double? upper, double? lower, double? centre) =>
            (lower > 0 && upper > lower && Math.Abs(upper * lower / centre / centre - 1 ?? 1) < 0.01
                ? centre * Math.Log(upper.Value / lower.Value) / 2
                : Math.Abs(upper - lower ?? 0) / 2) is > 0 and < StationDraft.Huge and var error ? error : null;
    }

    private double Ohms(string unit)
    {
        // BIRRP writes S.I. above impedances that are in the units of its input, which are the field's.
        var isBirrp = text.AsSpan(0, Math.Min(text.Length, 200)).Contains("BIRRP", StringComparison.OrdinalIgnoreCase);
        if (unit.StartsWith("si", StringComparison.Ordinal) && !isBirrp)
        {
            return 1;
        }

        if (!unit.StartsWith("field", StringComparison.Ordinal))
        {
            warnings.Add($"The impedances of {fileName} were taken as mV/km per nT. If they are in Ω, head each block as ZXY S.I.");
        }

        return StationDraft.FieldUnit;
    }

    private void AddTippers(StationDraft draft, double azimuth)
    {
        ILookup<double, Row> Rows(string block) => (blocks.GetValueOrDefault(block).Rows ?? []).ToLookup(row => row.Frequency);
        var (xs, ys) = (Rows("TZX"), Rows("TZY"));
        foreach (var frequency in xs.Concat(ys).Select(alike => alike.Key).Distinct())
        {
            for (var repeat = 0; repeat < Math.Max(xs[frequency].Count(), ys[frequency].Count()); repeat++)
            {
                var x = EstimateOf(xs[frequency].ElementAtOrDefault(repeat));
                var y = EstimateOf(ys[frequency].ElementAtOrDefault(repeat));
                draft.AddTipper(frequency, x, y, azimuth);
            }
        }
    }

    /// <summary>From a row of period, real part, imaginary part, standard error and weight.</summary>
    private Estimate EstimateOf(Row? row)
    {
        rejected += row?[4] < 0 ? 1 : 0;
        return row is null || row[4] < 0 ? default : Estimate.WithError(row[1], row[2], row[3]);
    }

    private sealed record Row(double Frequency, double?[] Numbers)
    {
        public double? this[int index] => Numbers.ElementAtOrDefault(index);
    }
}
