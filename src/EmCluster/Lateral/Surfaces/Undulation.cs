using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// Either the two-dimensional or the three-dimensional shapes of one interface, in level axes along which they all lie:
/// the strike's for the first, the map's for the second. First order is linear, so the two are integrated apart.
/// </summary>
internal sealed class Undulation
{
    /// <summary>Nearer than this, in m, a place is on a kink.</summary>
    public const double OnKink = 1e-6;

    private readonly ReliefShape[] curved;
    private readonly ReliefShape[] faceted;
    private readonly Area[] supports;

    private Undulation(EarthModel earth, ReliefShape[] shapes)
    {
        (Interface, IsEndless) = (shapes[0].InterfaceNumber, shapes[0] is ReliefProfile);
        (Depth, Axis) = (earth.Depths[Interface], IsEndless ? earth.AcrossStrike : new(1, 0, 0));
        faceted = [.. shapes.Where(shape => shape is GridRelief or PolylineRelief)];
        curved = [.. shapes.Where(shape => shape is not (GridRelief or PolylineRelief))];
        supports = Array.ConvertAll(shapes, Support);
        Grids = [.. shapes.OfType<GridRelief>()];

        var corners = shapes.OfType<ReliefProfile>().SelectMany(shape => shape.Corners);
        var domes = shapes.OfType<GaussianDome>().ToArray();
        var ridgesX = Array.ConvertAll(domes, dome => new GaussianRidge(Interface, dome.Height, dome.X, dome.Width));
        var ridgesY = Array.ConvertAll(domes, dome => new GaussianRidge(Interface, 1, dome.Y, dome.WidthY));
        AlongX = new([.. curved.OfType<ReliefProfile>(), .. ridgesX], corners.Concat(Grids.SelectMany(grid => grid.LinesX.ToArray())));
        AlongY = new(ridgesY, Grids.SelectMany(grid => grid.LinesY.ToArray()));

        InterfaceProfile Profile(params ReliefShape[] parts) => new(earth with { Relief = [.. parts] }, Interface);
        Products = IsEndless ? [(Profile(shapes), null)] : [.. ridgesX.Zip(ridgesY, (x, y) => (Profile(x), (InterfaceProfile?)Profile(y)))];
    }

    public int Interface { get; }

    public double Depth { get; }

    /// <summary>The direction on the map of these axes' x.</summary>
    public Point Axis { get; }

    public bool IsEndless { get; }

    public bool HasFacets => faceted.Length > 0;

    public Section AlongX { get; }

    public Section AlongY { get; }

    /// <summary>All shapes but the grids, as products of a function of x and one of y; null stands for 1.</summary>
    public (InterfaceProfile X, InterfaceProfile? Y)[] Products { get; }

    public GridRelief[] Grids { get; }

    /// <summary>Outside this the height is zero.</summary>
    public Area Extent => supports.Aggregate((a, b) => a.With(b));

    public static Undulation[] Of(EarthModel earth) =>
    [
        .. from shape in earth.Relief
           group shape by (shape.InterfaceNumber, shape is ReliefProfile) into shapes
           select new Undulation(earth, [.. shapes]),
    ];

    public bool Overlaps(Area area)
    {
        foreach (var support in supports)
        {
            if (support.Overlaps(area))
            {
                return true;
            }
        }

        return false;
    }

    public double Height(Point place) => CurvedHeight(place.X, place.Y) + FacetedHeight(place.X, place.Y);

    public double CurvedHeight(double x, double y) => Height(curved, x, y);

    /// <summary>The height of the shapes that are linear or bilinear between kinks.</summary>
    public double FacetedHeight(double x, double y) => Height(faceted, x, y);

    public double SmoothLength(Point place) => Math.Min(AlongX.SmoothLength(place.X), AlongY.SmoothLength(place.Y));

    /// <summary>The gradient; on a kink, the mean of the sides.</summary>
    public Point Slope(Point place) => 0.5 * (SlopeAt(place, 2 * OnKink) + SlopeAt(place, -2 * OnKink));

    /// <summary>The jumps at a place in the slope along x and in that along y.</summary>
    public Point SlopeJump(Point place) => SlopeAt(place, 2 * OnKink, faceted) - SlopeAt(place, -2 * OnKink, faceted);

    private static double Height(ReliefShape[] shapes, double x, double y)
    {
        var height = 0.0;
        foreach (var shape in shapes)
        {
            height += shape is ReliefProfile profile ? profile.HeightAt(x) : ((ReliefSurface)shape).HeightAt(x, y);
        }

        return height;
    }

    private static Point SlopeAt(Point place, double shift, ReliefShape[] shapes)
    {
        var slope = default(Point);
        foreach (var shape in shapes)
        {
            slope += shape is ReliefSurface surface
                ? new Point(surface.SlopeAt(place.X + shift, place.Y).X, surface.SlopeAt(place.X, place.Y + shift).Y, 0)
                : new(((ReliefProfile)shape).SlopeAt(place.X + shift), 0, 0);
        }

        return slope;
    }

    private static Area Support(ReliefShape shape) => shape switch
    {
        ReliefSurface { Extent: var (fromX, toX, fromY, toY) } => new(fromX, toX, fromY, toY),
        GaussianRidge { Extent: var (from, to) } => new(from, to, double.NegativeInfinity, double.PositiveInfinity),
        _ => new(double.NegativeInfinity, double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity),
    };

    private Point SlopeAt(Point place, double shift) => SlopeAt(place, 0, curved) + SlopeAt(place, shift, faceted);

    /// <summary>How smooth the relief is along one axis.</summary>
    internal sealed class Section(ReliefProfile[] curves, IEnumerable<double> positions)
    {
        private readonly double[] kinks = [.. positions.Distinct().Order()];

        /// <summary>A distance within which a polynomial of low degree follows the curved shapes.</summary>
        public double SmoothLength(double at) => curves.Length == 0 ? double.PositiveInfinity : curves.Min(curve => curve.SmoothLength(at));

        public double DistanceToKink(double at) => Knots.DistanceToNearest(kinks, at);

        /// <summary>The distance to the third nearest kink, which is about a grid's spacing.</summary>
        public double Spacing(double at)
        {
            var before = Knots.Before(kinks, at);
            var near = kinks[Math.Max(before - 2, 0)..Math.Min(before + 4, kinks.Length)];
            return near.Select(kink => Math.Abs(kink - at)).Order().Skip(2).DefaultIfEmpty(double.PositiveInfinity).First();
        }

        public double[] KinksBetween(double from, double to) =>
            kinks[(Knots.Before(kinks, Math.Min(from, to)) + 1)..(Knots.Before(kinks, Math.Max(from, to)) + 1)];
    }
}
