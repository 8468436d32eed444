using System.Numerics;
using EmCluster.Inversion;
using EmCluster.Jobs.Invert;
using EmCluster.Surveys;

namespace EmCluster.Reports.Invert;

/// <summary>An apparent resistivity or an amplitude, or a phase in degrees, as it is drawn. NaN is unknown.</summary>
internal readonly record struct Drawn(double Observed, double Error, double Predicted, bool IsUsed);

/// <summary>One frequency of one of a station's curves.</summary>
internal sealed record CurvePoint(string Curve, bool IsField, double Frequency, Drawn Size, Drawn Phase)
{
    public string SizeTitle => IsField ? "Amplitude (V/m or A/m)" : "Apparent resistivity (Ω·m)";

    /// <summary>Observed less predicted, in errors. The size's error is one of its logarithm.</summary>
    public double SizeResidual => Math.Log(Size.Observed / Size.Predicted) / Size.Error;

    public double PhaseResidual => SoundingValue.Wrap(Phase.Observed - Phase.Predicted) / Phase.Error;

    /// <summary>The station's points in order of frequency, with those of the near field that were left out.</summary>
    public static List<CurvePoint> Of(InvertedStation station)
    {
        var (observations, result) = (station.Sounding.Observations, station.Result);
        var named = observations.DistinctBy(observation => observation.Curve.Source).Skip(1).Any();
        var fitted = observations.Select((observation, i) => Of(
            observation, station.HasModel ? result.Predicted[i] : Complex.NaN, named, !result.Outliers.Contains(2 * i),
            !result.Outliers.Contains(2 * i + 1)));
        var near = station.Sounding.NearField.Select(value => Of(Observation.Of(value, null, new()), Complex.NaN, named, false, false));
        return [.. fitted.Concat(near).OrderBy(point => point.Frequency)];
    }

    private static CurvePoint Of(Observation datum, Complex predicted, bool named, bool firstUsed, bool secondUsed)
    {
        var name = named && datum.Curve.Source is { } source ? $"{source} {datum.Curve.Component}" : datum.Curve.Component;
        if (datum.Ratio is { } ratio)
        {
            var turn = ratio.Component == ImpedanceComponent.Yx ? 180 : 0;
            return new(
                name,
                false,
                datum.Frequency,
                new(ratio.RhoA ?? double.NaN, 1 / datum.Weight.Real, Math.Exp(predicted.Real), firstUsed),
                new(Near45(ratio.Phase + turn ?? double.NaN), Degrees(1 / datum.Weight.Imaginary),
                    Near45(Degrees(predicted.Imaginary) + turn), secondUsed));
        }

        var primary = Observation.Pick(Observation.Primary(datum.Reading!.Value, datum.Frequency), datum.Field!.Value, new(1, 0, 0));
        var (seen, modelled, used) = (datum.Value - primary, predicted - primary, firstUsed && secondUsed);
        var (share, phase) = (1 / (datum.Weight.Real * seen.Magnitude), Degrees(modelled.Phase));
        return new(
            name,
            true,
            datum.Frequency,
            new(seen.Magnitude, share, modelled.Magnitude, used),
            new(phase + SoundingValue.Wrap(Degrees(seen.Phase) - phase), Degrees(share), phase, used));
    }

    private static double Degrees(double radians) => double.RadiansToDegrees(radians);

    private static double Near45(double phase) => 45 + SoundingValue.Wrap(phase - 45);
}
