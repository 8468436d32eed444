using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Lateral;

/// <summary>Some readings at one frequency over an earth that is not flat.</summary>
/// <param name="Earth">The earth.</param>
/// <param name="Readings">The readings; those of one source are neighbours.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Tolerance">The numerical error allowed, as a share of the field.</param>
/// <param name="Refinement">0 at first; one more each time that the estimated error has missed the tolerance.</param>
internal sealed record AnomalyProblem(EarthModel Earth, Reading[] Readings, double Frequency, double Tolerance, int Refinement = 0);

/// <summary>
/// The work of finding what lateral structure adds to the flat earth's field, cut into blocks (of wavenumbers, as a rule)
/// that can be computed anywhere and in any order. A plan is cheap to make, depends on its problem alone, and is thread-safe.
/// </summary>
internal interface IAnomalyPlan
{
    int Blocks { get; }

    /// <summary>Whether an anomaly is a total field less the very flat one that is given, whose error then cancels.</summary>
    bool CancelsFlatError => false;

    /// <summary>What a block is likely to take. It must be cheap to say: it serves <c>check</c>, before any work is done.</summary>
    WorkCost Cost(int block) => new(Seconds: 0.1, Bytes: 100e6);

    /// <summary>One block's share. All shares have one length, and add number by number.</summary>
    double[] Share(int block, CancellationToken cancel);

    /// <summary>
    /// For each reading, from the sum of the shares: its field less that of the same source and receiver over
    /// <see cref="EarthModel.Flattened"/>, which is given in <paramref name="flat"/>, in map axes.
    /// </summary>
    FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat);
}
