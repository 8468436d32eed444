using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EmCluster.Gds;

namespace EmCluster.Formats;

/// <summary>Reads a magnetogram from a plain table of any length, some thousands of rows at a time, each lot under the header.</summary>
internal sealed partial class SeriesTable
{
    private const int RowsPerLot = 4096;

    private static readonly Column Date = new("date", Quantity.Text, "day");
    private static readonly Column Time = new("time", Quantity.Text, "datetime", "timestamp", "utc", "time utc", "t");
    private static readonly Column X = new("bx", Quantity.FluxDensity, "x", "hx", "north", "h");
    private static readonly Column Y = new("by", Quantity.FluxDensity, "y", "hy", "east", "e");
    private static readonly Column Z = new("bz", Quantity.FluxDensity, "z", "hz", "down");
    private static readonly Column[] Columns = [Time, X, Y, Z, Date, StationColumns.Name];

    private readonly InputFile file;
    private readonly SeriesHints hints;
    private readonly Column[]? bare;
    private readonly string header;
    private readonly int headerLines;
    private readonly string? station;
    private readonly double timeUnit;
    private readonly bool statesTimeUnit;

    private SeriesTable(InputFile file, SeriesHints hints)
    {
        (this.file, this.hints) = (file, hints);
        using var lines = new LineReader(file);
        var top = NextLot(lines);
        bare = TableReader.TryOpen(file.Name, top, Columns)?.Has(Z) == true ? null : BareColumns(top, hints);
        var table = OpenLot(top).Require(X, Y, Z);
        table.Read();
        if (!table.Has(Time) && !table.Has(Date) && hints.Interval is null)
        {
            throw table.HeaderFault(
                "the table has no times", "Add a time column, or name the file as { \"file\": …, \"interval\": seconds } in the job");
        }

        (headerLines, station) = (table.Line - 1, table.Text(StationColumns.Name));
        if (lines.IsGuessed && hints.Station is null && !Ascii.IsValid(station))
        {
            file.WarnOfCodePage();
        }

        header = string.Concat(top.Split('\n').Take(headerLines).Select(line => line + "\n"));
        (timeUnit, statesTimeUnit) = (Quantity.Time.Factor(table.Unit(Time)) ?? double.NaN, table.Unit(Time) != "");
        if (Column.Key(table.Unit(Time)) is not ("utc" or "ut" or "gmt") && double.IsNaN(timeUnit))
        {
            throw table.HeaderFault($"{TableReader.Quote(table.Unit(Time))} is no unit of time", "Give dates and times in UTC, or seconds");
        }
    }

    public static MagnetogramFile Open(InputFile file, SeriesHints hints)
    {
        var table = new SeriesTable(file, hints);
        var stem = DataFiles.Stem(file.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file.Name[..^3] : file.Name);
        var warning = table.bare is null || hints.Columns is not null ? null
            : "has no header, so its first three columns were taken as x, y and z in nT. Give \"columns\" to say what they are.";
        var opened = new MagnetogramFile(file.Name, new(hints.Station ?? table.station ?? stem), table.Samples(), warning);

        // A spreadsheet's dates from 1970 to 2100, an hour or less apart.
        return table.statesTimeUnit || opened.Start - hints.Start is not (> 25_569 and < 73_051) || opened.Interval > 0.042 ? opened
            : throw new InputException(
                file.Name, "its times may be seconds or a spreadsheet's days", $"{Timestamp.Mend}, or title the column \"time (s)\"");
    }

    /// <summary>The columns of a table with no header: those that the job names, or else x, y and z, and then any others.</summary>
    private static Column[] BareColumns(string top, SeriesHints hints)
    {
        var width =
            Enumerable.Range(3, 30).FirstOrDefault(count => TableHeader.Assume(top, [.. Enumerable.Repeat(X, count)]) is not null, 3);
        IReadOnlyList<string> names = hints.Columns ?? ["x", "y", "z"];
        return [.. Enumerable.Range(0, Math.Max(width, names.Count)).Select(k => names.ElementAtOrDefault(k) ?? "")
            .Select(name => Array.Find(Columns, column => column.Keys.Contains(Column.Key(name))) ?? new("unused", Quantity.Number))];
    }

    private static string NextLot(LineReader lines)
    {
        var lot = new StringBuilder();
        for (var count = 0; count < RowsPerLot && lines.Read(); count++)
        {
            lot.Append(lines.Line).Append('\n');
        }

        return lot.ToString();
    }

    [GeneratedRegex("(?<=, line )[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LineNumber();

    private TableReader OpenLot(string text) => TableReader.Open(file.Name, text, Columns, bare);

    private IEnumerable<MagneticSample> Samples()
    {
        using var lines = new LineReader(file);
        while (lines.Number < headerLines && lines.Read())
        {
        }

        var (rows, last) = (0L, double.NegativeInfinity);
        for (var skipped = 0L; NextLot(lines) is { Length: > 0 } lot; skipped += RowsPerLot)
        {
            // A lot may hold only blank rows and remarks, which a table may not.
            var hasData = lot.Split('\n').Any(row => row.Any(char.IsAsciiDigit) && !TableHeader.IsComment(row));
            foreach (var sample in hasData ? Read(lot, skipped) : [])
            {
                yield return sample;
            }
        }

        List<MagneticSample> Read(string lot, long skipped)
        {
            try
            {
                var (table, samples) = (OpenLot(header + lot), new List<MagneticSample>(RowsPerLot));
                while (table.Read())
                {
                    samples.Add(ReadRow(table, rows++));
                    last = samples[^1].Time >= last
                        ? samples[^1].Time
                        : throw table.Fault(Time, "it runs backwards", "Sort the rows by time");
                }

                return samples;
            }
            catch (InputException fault)
            {
                var place =
                    LineNumber().Replace(fault.Place, line => $"{long.Parse(line.Value, CultureInfo.InvariantCulture) + skipped}", 1);
                throw new InputException(place, fault.Cause, fault.Mend, fault);
            }
        }
    }

    private MagneticSample ReadRow(TableReader table, long row)
    {
        if (table.Text(StationColumns.Name) != station)
        {
            throw table.Fault(StationColumns.Name, "the station changes", "Give each station a file of its own");
        }

        double Value(Column column) => table.OptionalNumber(column) is not { } value ? double.NaN
            : Math.Abs(value) < 1e9 ? MagnetogramFile.Recorded(value)
            : throw table.Fault(column, "it is too large for a magnetic field", "Give nT, and leave a gap empty");
        var time = table.Has(Time) || table.Has(Date) ? ReadTime(table) : hints.Start + row * hints.Interval!.Value;
        return MagnetogramFile.Turned(time, Value(X), Value(Y), Value(Z), hints.Azimuth ?? 0);
    }

    private double ReadTime(TableReader table)
    {
        var text = $"{table.Text(Date)} {table.Text(Time)}".Trim();

        // Whether 1,020 or 1.020 is a thousand seconds or one is for the table's other numbers to settle.
        var time = Timestamp.Read(text)
            ?? hints.Start + timeUnit * (Numeral.IsAmbiguous(text) && table.Has(Time) ? table.Number(Time) : Numeral.Machine(text));
        return time is > -6e10 and < 2e11 ? time.Value
            : throw table.Fault(Time, $"{TableReader.Quote(text)} is not a time", $"{Timestamp.Mend}, or as seconds");
    }
}
