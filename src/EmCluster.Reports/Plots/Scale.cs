using EmCluster.Reports.Pages;

namespace EmCluster.Reports.Plots;

/// <summary>An axis, or the range of a colour bar. Ends that are not given follow the data.</summary>
/// <param name="Title">The quantity and its unit.</param>
internal sealed record Scale(string Title)
{
    public bool IsLog { get; init; }

    /// <summary>Whether values grow leftwards or downwards, as depth does.</summary>
    public bool IsReversed { get; init; }

    public double? Least { get; init; }

    public double? Most { get; init; }

    /// <summary>The least range to show, in decades on a log scale, so that rounding does not fill the figure.</summary>
    public double LeastSpan { get; init; }

    /// <summary>Whether this is a fitted length in metres that reaches over 100 km.</summary>
    public bool IsLong => !IsLog && Title.EndsWith("(m)", StringComparison.Ordinal) && Most - Least > 1e5;

    /// <summary>How many of the values' units make one of the labels'.</summary>
    private double Unit { get; init; } = 1;

    public static Scale Log(string title) => new(title) { IsLog = true };

    public static Scale Down(string title) => new(title) { IsReversed = true };

    public bool CanShow(double value) => double.IsFinite(value) && (!IsLog || value > 0);

    /// <summary>The scale with both ends set: round the values, with a share of their range to spare at each.</summary>
    public Scale Fitted(IEnumerable<double> values, double margin)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values.Append(Least ?? double.NaN).Append(Most ?? double.NaN))
        {
            (low, high) = CanShow(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
        }

        (low, high) = low > high ? (0, 1) : (Linear(Least ?? low), Linear(Most ?? high));
        var span = Math.Max(high - low, LeastSpan);
        var isLevel = span <= 1e-9 * (IsLog ? 1 : Math.Abs(high));
        span = !isLevel ? span : IsLog || high == 0 ? 1 : Math.Abs(high);
        var spare = (span * (1 + 2 * margin) - (high - low)) / 2;
        return this with
        {
            Least = isLevel || Least is null ? Value(low - spare) : Least,
            Most = isLevel || Most is null ? Value(high + spare) : Most,
        };
    }

    /// <summary>Where a value lies on a fitted scale, from 0 at its least to 1 at its most.</summary>
    public double Share(double value) => (Linear(value) - Linear(Least!.Value)) / (Linear(Most!.Value) - Linear(Least!.Value));

    /// <summary>Round values on a fitted scale; not many more than <paramref name="wanted"/>.</summary>
    public List<double> Ticks(double wanted)
    {
        var (least, most) = (Least!.Value, Most!.Value);
        var span = Linear(most) - Linear(least);
        if (IsLog && span > 0.6)
        {
            double[] multiples = 6 * span <= wanted + 1 ? [1, 1.5, 2, 3, 5, 7] : 3 * span <= wanted + 1 ? [1, 2, 5]
                : 2 * span <= wanted + 1 ? [1, 3] : [1];
            var stride = (int)Math.Ceiling(span / (wanted + 1));
            return [.. Enumerable.Range((int)Math.Floor(Linear(least)), (int)span + 2).Where(power => power % stride == 0)
                .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power))).Where(IsWithin)];
        }

        var rough = (most - least) / Math.Max(wanted, 2.5);
        var unit = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = unit * (rough / unit) switch { > 6 => 10, > 2.5 => 5, > 1.2 => 2, _ => 1 };
        return [.. Enumerable.Range(0, (int)((most - least) / step) + 2)
            .Select(i => (Math.Floor(least / step) + i) * step).Where(IsWithin)];

        bool IsWithin(double tick) => Share(tick) is > -1e-9 and < 1 + 1e-9;
    }

    public string Label(double tick) => Numbers.Short(tick / Unit, IsLog ? 5 : 9);

    /// <summary>The same scale of metres, labelled in kilometres.</summary>
    public Scale InKilometres() => this with { Title = Title.Replace("(m)", "(km)", StringComparison.Ordinal), Unit = 1000 };

    private double Linear(double value) => IsLog ? Math.Log10(value) : value;

    private double Value(double linear) => IsLog ? Math.Pow(10, linear) : linear;
}
