using EmCluster.Layered;

namespace EmCluster.Lateral.Strips;

/// <summary>Every discretisation of the strip method, from the relative precision wanted of an anomaly.</summary>
/// <param name="stack">The flat earth.</param>
/// <param name="precision">The precision.</param>
/// <param name="mostDigits">The natural logarithm of the greatest ratio of a term to its error that is aimed at.</param>
internal sealed class StripAccuracy(LayerStack stack, double precision, double mostDigits = StripAccuracy.RoundingDigits)
{
    /// <summary>Beyond this, rounding rules.</summary>
    private const double RoundingDigits = 28;

    private readonly double digits = Math.Min(Math.Log(Contrast(stack) / precision), mostDigits);
    private readonly double sectorAngle = Math.Max(stack.SectorAngle, 0.3);

    public double Precision => precision;

    /// <summary>Ten times less precise in every choice, even where rounding limits this one, so that the two share no error.</summary>
    public StripAccuracy Coarser => new(stack, 10 * precision, digits - Math.Log(10));

    /// <summary>The filters' bandwidth across the strike.</summary>
    public int BandwidthX => Even((digits + 9) / sectorAngle);

    /// <summary>The same along it, where every sample is a problem of its own and the error is estimated afterwards.</summary>
    public int BandwidthY => Even((digits + 6) / sectorAngle);

    /// <summary>The spacing of a table's nodes in asinh(offset/depth).</summary>
    public double TableStep => 0.55 * sectorAngle * Math.Exp(-digits / 8);

    /// <summary>
    /// The least wavenumber to sample, over the one at which a spectrum is singular or the reciprocal of the greatest offset.
    /// The error goes as its cube, and does not fall with the offset: it is the floor under a weak field.
    /// </summary>
    public double LeastShare => Math.Exp(-digits / 3) / 5;

    /// <summary>The exponent beyond which a decaying spectrum no longer counts, powers of the wavenumber allowed for.</summary>
    public double Cutoff => digits + 12;

    /// <summary>
    /// The least minor semi-axis, in half-lengths of a box, of an ellipse round it that holds no singularity, if the error is to
    /// be that of a polynomial of some degree.
    /// </summary>
    public double Separation(int degree) => Math.Sinh(digits / degree) * 1.35 * (Math.PI / 4) / sectorAngle;

    /// <summary>A vertical distance as the slower-decaying mode sees it.</summary>
    public double Clearance(double fromZ, double toZ) => stack.Between(fromZ, toZ).Sum(slab =>
        slab.Thickness * (slab.Medium.Eta == 0 ? 1 : Math.Min(1, Math.Sqrt((slab.Medium.Eta / slab.Medium.EtaVertical).Magnitude))));

    /// <summary>
    /// The number of skin depths between two depths; none if one is on the ground, for an anomaly is then measured against the
    /// wave through the air, which is not attenuated.
    /// </summary>
    public double Attenuation(double fromZ, double toZ) =>
        Math.Min(fromZ, toZ) <= 0 ? 0 : stack.Between(fromZ, toZ).Sum(slab => slab.Thickness * slab.Medium.Gamma.Real);

    /// <summary>The wavenumber at which a spectrum has fallen by the cutoff, on a path of this clearance and attenuation.</summary>
    public double GreatestWavenumber(double clearance, double attenuation) =>
        Math.Sqrt(Cutoff * (Cutoff + 3 * Math.Min(attenuation, 100))) / clearance;

    /// <summary>
    /// On a resistor over a conductor, fields near a source exceed those far off by their contrast too, and so do errors.
    /// </summary>
    public static double Contrast(LayerStack stack) => Enumerable.Range(1, stack.Media.Length - 1)
        .Max(upper => stack.Media[upper..].Max(lower => Math.Max(1, (lower.Eta / stack.Media[upper].Eta).Magnitude)));

    private static int Even(double bandwidth) => 2 * (int)Math.Ceiling(Math.Max(bandwidth, 16) / 2);
}
