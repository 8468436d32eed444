using System.Numerics;

namespace EmCluster.Inversion;

internal enum FitStatus
{
    Fitted,
    Stalled,
    Failed,
}

/// <summary>What became of one station.</summary>
/// <param name="Status">Whether its model has the target misfit.</param>
/// <param name="Estimate">The model; it has no layers if the station failed.</param>
internal sealed record StationResult(FitStatus Status, Estimate Estimate)
{
    /// <summary>Why the station failed.</summary>
    public string? Cause { get; init; }

    /// <summary>A value for each observation.</summary>
    public Complex[] Predicted { get; init; } = [];

    /// <summary>The rows left out as outliers; observation i has the rows 2i and 2i + 1.</summary>
    public int[] Outliers { get; init; } = [];

    public int DataUsed { get; init; }

    public double Rms { get; init; } = double.NaN;

    public double RmsWithOutliers { get; init; } = double.NaN;

    /// <summary>In m.</summary>
    public double DepthOfInvestigation { get; init; } = double.NaN;

    public Forward.Strata Earth => Estimate.Model.Earth;

    public static StationResult Failure(string cause) => new(FitStatus.Failed, new(new(new([], []), []), 0)) { Cause = cause };
}
