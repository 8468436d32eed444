using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>
/// How a source lies on a sheet. Its field over a uniform sheet, like the one beneath it, is known exactly and scatters at all
/// that differs. But that field is singular on a cable that crosses an edge, so such a cable is impressed on the mesh itself.
/// </summary>
internal sealed class SourceFootprint
{
    private readonly Source source;

    public SourceFootprint(Source source, SheetMap map)
    {
        this.source = source;
        Corners = source switch
        {
            Cable cable => [.. cable.Points.Select(point => point.OnFlatEarth)],
            Dipole dipole => [dipole.Location.OnFlatEarth],
            LineSource line => [line.Location.OnFlatEarth with { Y = double.NaN }],
            _ => [],
        };
        Background = Corners is [var first, ..] ? map.At(first.X, double.IsNaN(first.Y) ? 0 : first.Y) : map[0, 0];
        var canBeImpressed = source is Cable && Corners.All(corner => corner.Z == 0);
        var length = Segments.Sum(segment => (segment.End - segment.Start).Length);
        var close = Math.Max(SheetMap.Touching, length / (canBeImpressed ? 100 : 2000));
        var meetsEdge = Samples(map.Clearance, close).Any(place => map.Clearance(place) < close);
        (IsImpressed, IsSupported) = (meetsEdge && canBeImpressed, !meetsEdge || canBeImpressed);
    }

    /// <summary>A cable's corners, or a point source's place. A line source's y is NaN.</summary>
    public Point[] Corners { get; }

    public IEnumerable<(Point Start, Point End)> Segments =>
        (source as Cable)?.Segments.Select(segment => (segment.Start.OnFlatEarth, segment.End.OnFlatEarth)) ?? [];

    /// <summary>The sheet beneath the source; for a plane wave, far away.</summary>
    public SheetValue Background { get; }

    public bool IsImpressed { get; }

    public bool IsSupported { get; }

    /// <summary>The corners, and places between them no further apart than their <paramref name="reach"/>.</summary>
    public IEnumerable<Point> Samples(Func<Point, double> reach, double leastSpacing)
    {
        return Corners.Concat(Segments.SelectMany(segment => Between(segment.Start, segment.End)));

        IEnumerable<Point> Between(Point start, Point end)
        {
            var middle = 0.5 * (start + end);
            yield return middle;
            if ((end - start).Length > Math.Max(reach(middle), leastSpacing))
            {
                foreach (var place in Between(start, middle).Concat(Between(middle, end)))
                {
                    yield return place;
                }
            }
        }
    }
}
