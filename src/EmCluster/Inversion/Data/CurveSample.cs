using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Data;

/// <summary>
/// A value of a sounding curve as ln(Z/√(iωμ0)) = ½ ln ρa + i(phase − 45°). Noise in Z is then alike in the two parts.
/// </summary>
/// <param name="LogFrequency">The natural logarithm of the frequency in Hz.</param>
/// <param name="Value">The two parts; one that was not measured is NaN.</param>
/// <param name="StatedError">The lesser of the errors that the file gives the parts; 0 if it gives none.</param>
internal readonly record struct CurveSample(double LogFrequency, Complex Value, double StatedError)
{
    public bool HasSize => !double.IsNaN(Value.Real);

    public bool HasPhase => !double.IsNaN(Value.Imaginary);

    public static CurveSample Of(SoundingValue value)
    {
        double? ofSize = value.RhoAError / value.RhoA / 2;
        double? ofPhase = value.PhaseError * Math.PI / 180;
        return new(
            Math.Log(value.Frequency),
            new(Math.Log(value.RhoA ?? double.NaN) / 2, double.DegreesToRadians(PhaseInFirstQuadrant(value) - 45)),
            ofSize is null || ofPhase < ofSize ? ofPhase ?? 0 : ofSize.Value);
    }

    /// <summary>The phase in degrees, turned so that ordinary ground gives 0 to 90; NaN if it is unknown.</summary>
    public static double PhaseInFirstQuadrant(SoundingValue value) => value.Phase is not { } phase ? double.NaN
        : 45 + SoundingValue.Wrap(phase - 45 + (value.Component == ImpedanceComponent.Yx ? 180 : 0));
}
