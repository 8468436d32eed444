namespace EmCluster.Formats;

/// <summary>Reads the times of a magnetogram's table: from one column, from a date and a time, or from a column for each part.</summary>
internal sealed class SeriesClock
{
    public static readonly Column Date = new("date", Quantity.Text, "date utc", "day", "dd");
    public static readonly Column Time = new("time", Quantity.Text, "datetime", "timestamp", "utc", "time utc", "t");
    public static readonly Column Year = new("year", Quantity.Number, "yyyy", "yr");
    public static readonly Column Month = new("month", Quantity.Number, "mon", "mo", "mm");
    public static readonly Column DayOfYear = new("doy", Quantity.Number, "day of year");
    public static readonly Column Hour = new("hour", Quantity.Number, "hr", "hh");
    public static readonly Column Minute = new("minute", Quantity.Number, "min", "mn", "mi");
    public static readonly Column Second = new("second", Quantity.Number, "sec", "ss");
    public static readonly Column[] Columns = [Time, Date, Year, Month, DayOfYear, Hour, Minute, Second];

    private readonly SeriesHints hints;
    private readonly bool usesTime;
    private readonly bool isInParts;
    private readonly double unit;

    /// <summary>Finds how the table keeps time, from its first row.</summary>
    public SeriesClock(TableReader table, SeriesHints hints)
    {
        this.hints = hints;

        // Beside a column that has the time of day, T is a temperature.
        var hasOwnTime = table.Has(Hour) || table.Text(Date)?.Contains(':', StringComparison.Ordinal) == true;
        usesTime = table.Has(Time) && !(hasOwnTime && Column.Key(table.Title(Time)) is ['t', ..] and { Length: < 4 });
        isInParts = (table.Has(Year) || table.Has(Hour))
            && !(usesTime && Timestamp.Read(table.Text(Time)) is not null)
            && !(Timestamp.Read(table.Text(Date)) is not null && (usesTime || !table.Has(Hour) || table.Text(Date)!.Length > 11));
        HasTimes = usesTime || isInParts || table.Has(Date);
        if (!HasTimes && hints.Interval is null)
        {
            throw table.HeaderFault(
                "the table has no times", "Add a time column, or name the file as { \"file\": …, \"interval\": seconds } in the job");
        }

        var stated = usesTime ? table.Unit(Time) : "";
        StatesUnit = stated != "" || isInParts;
        unit = Quantity.Time.Factor(stated) ?? double.NaN;
        if (Column.Key(stated) is not ("utc" or "ut" or "gmt") && double.IsNaN(unit))
        {
            throw table.HeaderFault($"{TableReader.Quote(stated)} is no unit of time", "Give dates and times in UTC, or seconds");
        }
    }

    public bool HasTimes { get; }

    /// <summary>Whether the times cannot be taken for a spreadsheet's days.</summary>
    public bool StatesUnit { get; }

    /// <summary>The time of the current row, which is its station's <paramref name="row"/>th.</summary>
    public double Read(TableReader table, long row) =>
        !HasTimes ? hints.Start + row * hints.Interval!.Value : isInParts ? ReadDay(table) + ReadTimeOfDay(table) : ReadWhole(table);

    private static double Part(TableReader table, Column column, double least, double most) =>
        table.Number(column) is var value && value >= least && value <= most ? value
            : throw table.Fault(column, $"{value} is out of range", $"Give a number from {least} to {most}");

    private double ReadWhole(TableReader table)
    {
        var text = $"{table.Text(Date)} {(usesTime ? table.Text(Time) : "")}".Trim();

        // Whether 1,020 or 1.020 is a thousand seconds or one is for the table's other numbers to settle.
        var time = Timestamp.Read(text)
            ?? hints.Start + unit * (Numeral.IsAmbiguous(text) && usesTime ? table.Number(Time) : Numeral.Machine(text));
        return time is > -6e10 and < 2e11 ? time.Value
            : throw table.Fault(Time, $"{TableReader.Quote(text)} is not a time", $"{Timestamp.Mend}, or as seconds");
    }

    private double ReadDay(TableReader table)
    {
        if (!table.Has(Year))
        {
            return !table.Has(Date) ? hints.Start : Timestamp.Read(table.Text(Date))
                ?? throw table.Fault(Date, $"{TableReader.Quote(table.Text(Date))} is not a date", Timestamp.Mend);
        }

        var year = (int)Part(table, Year, 1800, 2200);
        var month = table.Has(Month) ? (int)Part(table, Month, 1, 12) : 1;
        var day = table.Has(Month) && table.Has(Date) ? Part(table, Date, 1, DateTime.DaysInMonth(year, month))
            : Part(table, table.Has(DayOfYear) || !table.Has(Date) ? DayOfYear : Date, 1, 367);
        var first = new DateTime(year, table.Has(Date) ? month : 1, 1, 0, 0, 0, DateTimeKind.Utc);
        return (first - DateTime.UnixEpoch).TotalSeconds + (day - 1) * 86_400;
    }

    private double ReadTimeOfDay(TableReader table)
    {
        if (usesTime && !table.Has(Hour))
        {
            return Timestamp.OfDay(table.Text(Time))
                ?? throw table.Fault(Time, $"{TableReader.Quote(table.Text(Time))} is not a time of day", "Write it as 17:05:00");
        }

        double Optional(Column column, double most) => table.Has(column) ? Part(table, column, 0, most) : 0;
        return 3600 * Optional(Hour, 24) + 60 * Optional(Minute, 60) + Optional(Second, 61);
    }
}
