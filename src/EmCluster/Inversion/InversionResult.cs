using System.Collections.Immutable;
using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>The model of one sounding, and how far to trust it.</summary>
public sealed class InversionResult
{
    private readonly StationResult result;

    internal InversionResult(StationResult result, IEnumerable<Observation> observations) =>
        (this.result, Earth, Predicted) =
            (result, result.Earth.ToEarth(), [.. observations.Zip(result.Predicted, (datum, value) => datum.AsValue(value))]);

    /// <summary>The layers.</summary>
    public EarthModel Earth { get; }

    /// <summary>The model's value for each one given, with any static shift.</summary>
    public ImmutableArray<SoundingValue> Predicted { get; }

    /// <summary>Whether the model has the target misfit.</summary>
    public bool IsFitted => result.Status == FitStatus.Fitted;

    /// <summary>The root mean square of the residuals over their errors, without outliers.</summary>
    public double Rms => result.Rms;

    /// <summary>How many resistivities and phases a robust inversion left out.</summary>
    public int Outliers => result.Outliers.Length;

    /// <summary>The depth, in m, below which the data hardly constrain the model.</summary>
    public double DepthOfInvestigation => result.DepthOfInvestigation;

    /// <summary>The standard deviation of ln ρ for each layer and then of ln h for each; empty for a smooth model.</summary>
    public ImmutableArray<double> LogErrors => [.. result.Estimate.Errors];
}
