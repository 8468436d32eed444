using EmCluster.Layered;

namespace EmCluster.Lateral.Strips;

/// <summary>Every discretisation of the strip method, from the relative precision wanted of an anomaly.</summary>
internal sealed class StripAccuracy(LayerStack stack, double precision)
{
    private readonly double digits = Math.Min(Math.Log(Contrast(stack) / precision), 28);
    private readonly double sectorAngle = Math.Max(stack.SectorAngle, 0.3);

    public double Precision => precision;

    /// <summary>The filters' bandwidth across the strike.</summary>
    public int BandwidthX => Even((digits + 9) / sectorAngle);

    /// <summary>The same along it, where every sample is a problem of its own and the error is estimated afterwards.</summary>
    public int BandwidthY => Even((digits + 6) / sectorAngle);

    /// <summary>The spacing of a table's nodes in asinh(offset/depth).</summary>
    public double TableStep => 0.55 * sectorAngle * Math.Exp(-digits / 8);

    /// <summary>The least wavenumber to sample, over the one at which a spectrum is singular. The error goes as its cube.</summary>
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
    private static double Contrast(LayerStack stack) => Enumerable.Range(1, stack.Media.Length - 1)
        .Max(upper => stack.Media[upper..].Max(lower => Math.Max(1, (lower.Eta / stack.Media[upper].Eta).Magnitude)));

    private static int Even(double bandwidth) => 2 * (int)Math.Ceiling(Math.Max(bandwidth, 16) / 2);
}
