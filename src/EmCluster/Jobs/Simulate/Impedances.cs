using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Ratios of fields, and their errors to first order in the noise.</summary>
internal static class Impedances
{
    /// <summary>The field in the frame of a receiver's sensors.</summary>
    public static Field AsSensed(Field field, Receiver receiver) =>
        receiver.Azimuth != 0 && Point.Direction(receiver.Azimuth) is var axis ? new(field.E.InFrame(axis), field.H.InFrame(axis)) : field;

    /// <summary>Ex/Hy or Ey/Hx. It is NaN where either is lost in the numerical error, as on a line of symmetry.</summary>
    public static Complex Scalar(in Field sensed, bool yx, double tolerance)
    {
        var (e, h, otherE, otherH) = yx
            ? (sensed.E.Y, sensed.H.X, sensed.E.X, sensed.H.Y)
            : (sensed.E.X, sensed.H.Y, sensed.E.Y, sensed.H.X);
        var (least, rounding) = (tolerance * tolerance, 1e-18);
        return Norm(e) > least * Norm(otherE) + rounding * Norm(sensed.E.Z) && Norm(h) > least * Norm(otherH) + rounding * Norm(sensed.H.Z)
            ? e * Complex.Conjugate(h) / Norm(h)
            : Complex.NaN;
    }

    public static Ratio Scalar(in Field sensed, bool yx, FieldSize noise)
    {
        var (value, h) = yx ? (sensed.E.Y / sensed.H.X, sensed.H.X) : (sensed.E.X / sensed.H.Y, sensed.H.Y);
        return new(value, Math.Sqrt((noise.E * noise.E + noise.H * noise.H * Norm(value)) / Norm(h)));
    }

    /// <summary>Solves output = X·Hx + Y·Hy for two polarizations: a row of the impedance tensor, or the tipper.</summary>
    public static (Complex X, Complex Y) Transfer(Field a, Field b, Func<Field, Complex> output) =>
        ((output(a) * b.H.Y - output(b) * a.H.Y) / Determinant(a, b), (output(b) * a.H.X - output(a) * b.H.X) / Determinant(a, b));

    public static (Ratio X, Ratio Y) Transfer(
        FieldEstimate a, FieldEstimate b, Func<Field, Complex> output, Func<FieldSize, double> outputNoise)
    {
        var (ha, hb, determinant) = (a.Value.H, b.Value.H, Determinant(a.Value, b.Value));
        var (x, y) = Transfer(a.Value, b.Value, output);
        return (new(x, Deviation(hb.Y, ha.Y)), new(y, Deviation(hb.X, ha.X)));

        double Deviation(Complex weightA, Complex weightB) =>
            Math.Sqrt((Norm(weightA) * Variance(a.Error) + Norm(weightB) * Variance(b.Error)) / Norm(determinant));

        double Variance(FieldSize noise) => Math.Pow(outputNoise(noise), 2) + noise.H * noise.H * (Norm(x) + Norm(y));
    }

    /// <summary>Zxy and Zyx in a receiver's frame, from two polarizations.</summary>
    public static (Complex Xy, Complex Yx) OffDiagonal(Field a, Field b, Receiver receiver)
    {
        (a, b) = (AsSensed(a, receiver), AsSensed(b, receiver));
        return (Transfer(a, b, field => field.E.X).Y, Transfer(a, b, field => field.E.Y).X);
    }

    /// <summary>The first two plane waves that are not parallel and are read by the same receivers.</summary>
    public static (int First, int Second)? Polarizations(Survey survey)
    {
        var waves = survey.Sources.Index().Where(entry => entry.Item is PlaneWave)
            .Select(entry => (entry.Index, Wave: (PlaneWave)entry.Item)).ToList();
        return waves
            .SelectMany((a, i) => waves.Skip(i + 1).Where(b => ArePair(a.Wave, b.Wave)).Select(b => ((int, int)?)(a.Index, b.Index)))
            .FirstOrDefault();

        bool ArePair(PlaneWave a, PlaneWave b) =>
            Math.Abs(double.SinPi((a.Azimuth - b.Azimuth) / 180)) > 1e-6 && survey.ReceiversOf(a).SequenceEqual(survey.ReceiversOf(b));
    }

    /// <summary>In degrees, in (−180, 180].</summary>
    public static double Phase(Complex z) => double.RadiansToDegrees(z.Phase) is var degrees && degrees < -179.99999995 ? 180 : degrees;

    private static Complex Determinant(Field a, Field b) => a.H.X * b.H.Y - a.H.Y * b.H.X;

    private static double Norm(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;
}
