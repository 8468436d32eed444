using System.Globalization;
using System.Text.Json.Nodes;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>The worst error estimates among one frequency's readings.</summary>
/// <param name="Frequency">In Hz.</param>
/// <param name="Numerical">In the measure of the tolerance.</param>
/// <param name="OfOrder">The error of stopping at the order used, as a share of the field.</param>
/// <param name="Order">The highest order used.</param>
/// <param name="Flagged">How many readings are flagged.</param>
internal sealed record FrequencyErrors(double Frequency, double Numerical, double OfOrder, ReliefOrder Order, long Flagged);

/// <summary>Decides which results are flagged, and sums up the error estimates.</summary>
internal sealed class ErrorTally(Simulation simulation)
{
    private readonly (double Numerical, double OfOrder, ReliefOrder Order, long Flagged)[] worst =
        new (double, double, ReliefOrder, long)[simulation.Survey.Frequencies.Length];

    private readonly Misses numerical = new(simulation.Tolerance);
    private readonly Misses ofOrder = new(LateralPlan.AcceptedOrderError);
    private long readings;
    private long withoutE;

    public IReadOnlyList<FrequencyErrors> ByFrequency =>
        [.. worst.Select((entry, i) =>
            new FrequencyErrors(simulation.Survey.Frequencies[i], entry.Numerical, entry.OfOrder, entry.Order, entry.Flagged))];

    public long Flagged => worst.Sum(entry => entry.Flagged);

    private bool IsOrderByNumber => simulation.Order is ReliefOrder.First or ReliefOrder.Second;

    public static string Word(ReliefOrder order) => order switch
    {
        ReliefOrder.First => "1",
        ReliefOrder.Second => "2",
        ReliefOrder.Converged => "converged",
        _ => "auto",
    };

    /// <summary>Counts a result, and says whether it is flagged. An estimate that is NaN counts as infinite.</summary>
    public bool Add(int frequency, in Measurement row, in SimulatedField result)
    {
        var (error, orderError) = (Known(result.NumericalError), Known(result.OrderError));
        numerical.Add(row, error);
        ofOrder.Add(row, orderError);
        var missed = error > simulation.Tolerance || (orderError > LateralPlan.AcceptedOrderError && !IsOrderByNumber);
        ref var entry = ref worst[frequency];
        entry = (
            Math.Max(entry.Numerical, error),
            Math.Max(entry.OfOrder, orderError),
            result.Order > entry.Order ? result.Order : entry.Order,
            entry.Flagged + (missed ? 1 : 0));
        readings++;
        withoutE += row.Source is not MagneticDipole && double.IsNaN(result.Total.E.X.Real) ? 1 : 0;
        return missed;

        static double Known(double estimate) => double.IsNaN(estimate) ? double.PositiveInfinity : estimate;
    }

    public IEnumerable<string> Warnings()
    {
        if (numerical.Count > 0)
        {
            yield return $"{numerical.Count:n0} of {readings:n0} readings may miss the tolerance of {simulation.Tolerance:g3}; "
                + $"the worst is {numerical.Where}, "
                + (double.IsFinite(numerical.Worst)
                    ? $"with an estimated error of {numerical.Worst:g2}."
                    : "whose error has no bound (E is singular on a corner of the ground, and on the edge of an outcrop or a patch).")
                + " flags.csv lists them.";
        }

        if (ofOrder.Count > 0)
        {
            var size = double.IsFinite(ofOrder.Worst) ? $"about {100 * ofOrder.Worst:0.#} %" : "without bound";
            yield return $"The relief is too strong for the order used at {ofOrder.Count:n0} of {readings:n0} readings: "
                + "they may be more than "
                + $"{100 * LateralPlan.AcceptedOrderError} % from the true field; the worst is {ofOrder.Where} ({size}). "
                + (IsOrderByNumber ? "Use \"order\": \"auto\" for the best there is." : "flags.csv lists them.");
        }

        if (withoutE > 0)
        {
            yield return $"E is left empty at {withoutE:n0} readings: it is not computed in the air over an earth that is not flat.";
        }
    }

    public JsonObject Summary() => new()
    {
        ["numerical"] = Rounded(worst.Max(entry => entry.Numerical)),
        ["order"] = Rounded(worst.Max(entry => entry.OfOrder)),
        ["flaggedReadings"] = Flagged,
        ["byFrequency"] = new JsonArray([.. ByFrequency.Select(entry => new JsonObject
        {
            ["frequency"] = entry.Frequency,
            ["orderUsed"] = Word(entry.Order),
            ["numerical"] = Rounded(entry.Numerical),
            ["order"] = Rounded(entry.OfOrder),
            ["flaggedReadings"] = entry.Flagged,
        })]),
    };

    /// <summary>An estimate to three digits; null, since JSON has no infinity, if it has no bound.</summary>
    public static double? Rounded(double estimate) =>
        double.IsFinite(estimate)
            ? double.Parse(estimate.ToString("e2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private sealed class Misses(double allowed)
    {
        private Measurement place;

        public long Count { get; private set; }

        public double Worst { get; private set; }

        public string Where => $"\"{place.Receiver.Name}\" from \"{place.Source.Name}\" at {place.Frequency:g6} Hz";

        public void Add(in Measurement row, double error)
        {
            if (error > allowed)
            {
                Count++;
                (Worst, place) = error > Worst ? (error, row) : (Worst, place);
            }
        }
    }
}
