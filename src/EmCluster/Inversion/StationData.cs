using System.Numerics;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>A station's observations, less any outliers, with the means to predict them. It belongs to one thread.</summary>
internal sealed class StationData
{
    private readonly int[] shifts;

    public StationData(IReadOnlyList<Observation> observations, WavenumberGrid grid, bool staticShift)
        : this(observations, new SoundingResponse(observations, grid), Array.Empty<int>())
    {
        var curves = staticShift ? ShiftedCurves(observations) : [];
        (shifts, ShiftCount) =
            (staticShift ? [.. observations.Select(observation => curves.IndexOf(observation.Curve))] : [], curves.Count);
    }

    private StationData(IReadOnlyList<Observation> observations, SoundingResponse response, int[] shifts)
    {
        (Observations, Response, this.shifts, ShiftCount) = (observations, response, shifts, shifts.DefaultIfEmpty(-1).Max() + 1);
        Count = observations.Sum(observation => observation.Count);
    }

    public IReadOnlyList<Observation> Observations { get; }

    public SoundingResponse Response { get; }

    /// <summary>How many numbers are fitted.</summary>
    public int Count { get; }

    public int ShiftCount { get; }

    /// <summary>The curves that a static shift can scale, in the order of a model's shifts.</summary>
    public static List<(string? Source, string Component)> ShiftedCurves(IEnumerable<Observation> observations) =>
        [.. observations.Where(observation => observation.Ratio is not null).Select(observation => observation.Curve).Distinct()];

    /// <summary>The same with no weight on some rows. Observation i has the rows 2i and 2i + 1.</summary>
    public StationData Without(int[] rows) => rows.Length == 0 ? this : new(
        [.. Observations.Select((observation, i) => observation with
        {
            Weight = new(rows.Contains(2 * i) ? 0 : observation.Weight.Real, rows.Contains(2 * i + 1) ? 0 : observation.Weight.Imaginary),
        })],
        Response,
        shifts);

    /// <summary>Which of a model's shifts scales an observation; negative if none does.</summary>
    public int ShiftOf(int observation) => ShiftCount == 0 ? -1 : shifts[observation];

    public void Shift(Span<Complex> predicted, double[] logShifts)
    {
        for (var i = 0; i < predicted.Length && logShifts.Length > 0; i++)
        {
            predicted[i] += ShiftOf(i) < 0 ? 0 : logShifts[ShiftOf(i)];
        }
    }

    public Complex[] Predict(StationModel model)
    {
        var predicted = Response.Predict(model.Earth);
        Shift(predicted, model.Shifts);
        return predicted;
    }

    /// <summary>Each row's observed less predicted, over its error.</summary>
    public double[] Residuals(Complex[] predicted)
    {
        var rows = new double[2 * predicted.Length];
        for (var i = 0; i < predicted.Length; i++)
        {
            var residual = Observations[i].Residual(predicted[i]);
            (rows[2 * i], rows[2 * i + 1]) = (residual.Real, residual.Imaginary);
        }

        return rows;
    }

    public double Rms(Complex[] predicted) => Math.Sqrt(Residuals(predicted).Sum(residual => residual * residual) / Count);

    /// <summary>
    /// The uniform earth, to half a decade, that has the least robust loss; the loss is infinite if none predicts the data.
    /// </summary>
    public (double Resistivity, double Loss) BestHalfSpace() => Enumerable.Range(-3, 15).Select(step => Math.Pow(10, step / 2.0))
        .Select(rho => (rho, Loss: Residuals(Response.Predict(Strata.Uniform(rho))).Sum(Objective.RobustLoss)))
        .Select(trial => double.IsNaN(trial.Loss) ? (trial.rho, Loss: double.PositiveInfinity) : trial)
        .MinBy(trial => trial.Loss);
}
