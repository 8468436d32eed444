using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>The sum of the relief on one interface. Endless relief dies away within its own wavelength outside a window.</summary>
internal sealed class InterfaceRelief
{
    /// <summary>Of one shape; endless hills under a wide survey are sampled more coarsely than they deserve past this.</summary>
    public const int MostSamples = 8000;

    private readonly (double From, double To) window;
    private readonly Lazy<double[]> landmarks;

    public InterfaceRelief(IEnumerable<ReliefProfile> shapes, (double From, double To) window)
    {
        Shapes = [.. shapes];
        this.window = window;
        Kinks = [.. Shapes.SelectMany(shape => shape.Corners).Distinct().Order()];
        IsPolyline = Array.TrueForAll(Shapes, shape => shape is PolylineRelief);
        landmarks = new(() => [.. Shapes.Where(shape => shape is not PolylineRelief).SelectMany(Samples).Union(Kinks).Order()]);
    }

    public ReliefProfile[] Shapes { get; }

    /// <summary>Where the slope jumps, ascending.</summary>
    public double[] Kinks { get; }

    public bool IsPolyline { get; }

    /// <summary>Places, ascending, between which the relief is nearly straight.</summary>
    public double[] Landmarks => landmarks.Value;

    public static bool IsEndless(ReliefProfile shape) => double.IsInfinity(shape.Extent.From);

    /// <summary>Where a shape is not level.</summary>
    public (double From, double To) ExtentOf(ReliefProfile shape) =>
        IsEndless(shape) ? (window.From - FadeLength(shape), window.To + FadeLength(shape)) : shape.Extent;

    public double HeightAt(double x)
    {
        var height = 0.0;
        foreach (var shape in Shapes)
        {
            height += shape.HeightAt(x) * Fade(shape, x);
        }

        return height;
    }

    public double SlopeAt(double x) => Shapes.Sum(shape => shape.SlopeAt(x));

    private static double FadeLength(ReliefProfile shape) => 4 * shape.SmoothLength(0);

    private double Fade(ReliefProfile shape, double x)
    {
        var outside = Math.Max(window.From - x, x - window.To);
        return outside > 0 && IsEndless(shape) ? (1 + double.CosPi(Math.Min(1, outside / FadeLength(shape)))) / 2 : 1;
    }

    private IEnumerable<double> Samples(ReliefProfile shape)
    {
        var (from, to) = ExtentOf(shape);
        for (var x = from; x < to; x += Math.Max(shape.SmoothLength(x) / 6, (to - from) / MostSamples))
        {
            yield return x;
        }

        yield return to;
    }
}

/// <summary>
/// A line of the section, z(x): a straight one, raised by shares of the interfaces' relief. Interfaces, the sides of polygons, the
/// tops of cells and the mesh's own lines are all of this kind.
/// </summary>
internal sealed class Curve(double originX, double originZ, double slope, params (InterfaceRelief Relief, double Share)[] terms)
{
    private const int EvenSamples = 8;

    private readonly (InterfaceRelief Relief, double Share)[] terms =
        Array.FindAll(terms, term => term.Share != 0 && term.Relief.Shapes.Length > 0);

    public bool IsStraight => terms.Length == 0;

    public IEnumerable<double> Kinks => terms.SelectMany(term => term.Relief.Kinks);

    public static Curve Through(double fromX, double fromZ, double toX, double toZ) => new(fromX, fromZ, (toZ - fromZ) / (toX - fromX));

    /// <summary>The curve through two points that bulges by given shares of how two others bulge between them.</summary>
    public static Curve Between(double fromX, double fromZ, double toX, double toZ, (Curve Curve, double Share)[] bulges)
    {
        (InterfaceRelief Relief, double Share)[] terms =
        [
            .. from bulge in bulges
               from term in bulge.Curve.terms
               group bulge.Share * term.Share by term.Relief into shares
               select (shares.Key, shares.Sum()),
        ];
        var bare = new Curve(0, 0, 0, terms);
        var start = fromZ - bare.Z(fromX);
        var end = toZ - bare.Z(toX);
        return new(fromX, start, (end - start) / (toX - fromX), terms);
    }

    public double Z(double x)
    {
        var z = originZ + slope * (x - originX);
        foreach (var (relief, share) in terms)
        {
            z -= share * relief.HeightAt(x);
        }

        return z;
    }

    /// <summary>dz/dx; at a kink, that on the side of greater x.</summary>
    public double Slope(double x) => slope - terms.Sum(term => term.Share * term.Relief.SlopeAt(x));

    public bool IsStraightBetween(double from, double to) =>
        Array.TrueForAll(terms, term => term.Relief.IsPolyline && Inside(term.Relief.Kinks, from, to).IsEmpty);

    /// <summary>Places in a range, in no order and with its ends, between which the curve is nearly straight.</summary>
    public List<double> Samples(double from, double to)
    {
        List<double> samples = [from, to];
        if (IsStraightBetween(from, to))
        {
            return samples;
        }

        for (var i = 1; i < EvenSamples; i++)
        {
            samples.Add(double.Lerp(from, to, (double)i / EvenSamples));
        }

        foreach (var (relief, _) in terms)
        {
            samples.AddRange(Inside(relief.Landmarks, from, to));
        }

        return samples;
    }

    /// <summary>About the least and the greatest z in a range.</summary>
    public (double Least, double Most) Range(double from, double to)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var x in Samples(from, to))
        {
            var z = Z(x);
            least = Math.Min(least, z);
            most = Math.Max(most, z);
        }

        return (least, most);
    }

    /// <summary>About how far a polynomial of some degree strays from the curve in a range.</summary>
    public double Misfit(double from, double to, int degree)
    {
        if (IsStraightBetween(from, to))
        {
            return 0;
        }

        var outline = Polynomials.Fit(t => Z(double.Lerp(from, to, t)), degree);
        return Samples(from, to).Max(x => Math.Abs(Z(x) - Polynomials.Sum(outline, (x - from) / (to - from)).Value));
    }

    private static ReadOnlySpan<double> Inside(double[] places, double from, double to)
    {
        var first = Knots.Before(places, from) + 1;
        var end = Knots.Before(places, Math.BitDecrement(to)) + 1;
        return places.AsSpan(first, Math.Max(0, end - first));
    }
}
