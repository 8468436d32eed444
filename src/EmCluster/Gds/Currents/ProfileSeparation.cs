using System.Collections.Immutable;
using System.Numerics;
using EmCluster.Numerics;
using MathNet.Numerics.Integration;

namespace EmCluster.Gds;

/// <summary>Separates the field of currents in the ground from that of currents overhead, by Stinson (1981) eqs. 3.1.20–21.</summary>
internal static class ProfileSeparation
{
    internal const string Caution = "The Hilbert transform cannot separate a field that is broader than the profile: a third of the field "
        + "of a current 110 km overhead passes as internal on a profile of 80 km, and ruins depths. Remove the normal field first.";

    private static readonly GaussLegendreRule Rule = new(0, 1, 8);

    /// <summary>
    /// The internal part at each station; the external part is the rest. A field that is broader than the profile is not separated,
    /// so the normal field must have been removed.
    /// </summary>
    /// <exception cref="ArgumentException">Bx or Bz is known at fewer than four places.</exception>
    public static ImmutableArray<ProfileField> InternalPart(MagneticProfile profile)
    {
        Require.That(IsPossible(profile), nameof(profile), "Bx and Bz must each be known at four places or more.");
        var (bx, bz) = (ProfileCurve.Of(profile, station => station.Bx)!, ProfileCurve.Of(profile, station => station.Bz)!);
        var (across, down) = (WithTails(bx, power: 2), WithTails(bz, power: 1));
        return [.. profile.Stations.Select(station => station.X).Select(x =>
            new ProfileField((across(x) + Hilbert(down, bz.Places, x)) / 2, (down(x) - Hilbert(across, bx.Places, x)) / 2))];
    }

    internal static bool IsPossible(MagneticProfile profile) =>
        ProfileCurve.Of(profile, station => station.Bx) is not null && ProfileCurve.Of(profile, station => station.Bz) is not null;

    /// <summary>The curve, falling off beyond its ends as the field of a current under its centroid does.</summary>
    private static Func<double, Complex> WithTails(ProfileCurve curve, int power)
    {
        var (first, last) = (curve.Places[0], curve.Places[^1]);
        var weights = Array.ConvertAll(curve.Values, value => value.Magnitude * value.Magnitude + double.Epsilon);
        var centroid = curve.Places.Zip(weights, (x, weight) => x * (weight / weights.Sum())).Sum();
        var centre = Math.Clamp(centroid, 0.75 * first + 0.25 * last, 0.25 * first + 0.75 * last);
        return x => Math.Clamp(x, first, last) is var end && end == x
            ? curve[x]
            : curve[end] * Math.Pow((end - centre) / (x - centre), power);
    }

    /// <summary>K f(x) = −(1/π) PV∫ f(u)/(x − u) du, folded about x so that the integrand is bounded.</summary>
    private static Complex Hilbert(Func<double, Complex> f, double[] knots, double x)
    {
        double[] breaks = [.. knots.Select(knot => Math.Abs(knot - x)).Append(0).Distinct().Order()];
        var sum = Complex.Zero;
        foreach (var (node, weight) in Rule.Abscissas.Zip(Rule.Weights))
        {
            foreach (var (from, to) in breaks.Zip(breaks.Skip(1)))
            {
                sum += weight * (to - from) * Folded(from + node * (to - from));
            }

            sum += weight * breaks[^1] / (node * node) * Folded(breaks[^1] / node);
        }

        return sum / Math.PI;

        Complex Folded(double t) => (f(x + t) - f(x - t)) / t;
    }
}
