using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>A place along the strike at which a reading takes some of its Ex and Ey, and, at its centre, the other components.</summary>
internal readonly record struct Probe(int Reading, double Y, double WireShare, double CentreShare);

/// <summary>The probes that have one place in the section, and so share all but the last transform.</summary>
internal sealed record Column(double X, double Z, Probe[] Probes);

/// <summary>One source and its receivers, in strike axes, as one interface's scattered field needs them resolved.</summary>
internal sealed class StripSurvey
{
    // The sides of a small loop, and the two electrodes of a short wire, nearly cancel.
    private const double WireMargin = 30;

    public StripSurvey(
        EarthModel earth, int interfaceNumber, IReadOnlyList<(int Index, Reading Reading)> readings, StripAccuracy accuracy,
        WaveLengths waves)
    {
        var (across, flat) = (earth.AcrossStrike, new FlatSource(readings[0].Reading.Source, earth));
        var (profile, depth) = (new InterfaceProfile(earth, interfaceNumber), earth.Depths[interfaceNumber]);
        Source = flat.Source;

        // The scattered field is rough only near the relief's own features and near the image of the other end.
        List<LineNode> Nodes(Point start, Point end, Func<Point, double> distanceToOtherEnd)
        {
            var (nodes, direction) = (new List<LineNode>(), 1 / (end - start).Length * (end - start));
            LineQuadrature.AddNodes(start, end, new Obstacle(place =>
            {
                var clearance = accuracy.Clearance(place.Z, depth);
                var toRelief = double.Hypot(clearance, profile.SmoothLength(place.X)) / double.Hypot(direction.X, direction.Z);
                toRelief = Math.Min(toRelief, start.Z == end.Z ? double.PositiveInfinity : waves.Along(new(start, end, 1), place, start));
                return Math.Min(toRelief, double.Hypot(clearance, distanceToOtherEnd(place with { Z = depth })));
            }), accuracy.Precision / WireMargin, nodes);
            return nodes;
        }

        var probes = new List<(Point At, Probe Probe)>();
        foreach (var (index, (_, receiver)) in readings)
        {
            var (centre, half) = (receiver.Location.OnFlatEarth.InFrame(across), receiver.HalfWire.InFrame(across));
            probes.Add((centre, new(index, centre.Y, receiver.Length > 0 ? 0 : 1, 1)));
            if (receiver.Length > 0)
            {
                var nodes = Nodes(centre - half, centre + half, place => flat.DistanceFrom(place.InFrame(across with { Y = -across.Y })));
                probes.AddRange(nodes.Select(node => (node.At, new Probe(index, node.At.Y, node.Share, 0))));
            }
        }

        Levels =
        [
            .. probes.GroupBy(probe => (probe.At.X, probe.At.Z), probe => probe.Probe)
                .Select(alike => new Column(alike.Key.X, alike.Key.Z, [.. alike]))
                .GroupBy(column => column.Z, (_, level) => level.OrderBy(column => column.X).ToArray()),
        ];
        Strands = [.. Strand.Of(
            flat, across, stretch => Nodes(stretch.Start, stretch.End, place => probes.Min(probe => (probe.At - place).Length)))];
    }

    public Source Source { get; }

    public Strand[] Strands { get; }

    /// <summary>The columns of each depth, by ascending x.</summary>
    public Column[][] Levels { get; }

    public IEnumerable<Column> Columns => Levels.SelectMany(level => level);

    /// <summary>Whether the field is the same all along the strike, so that ky = 0 is all there is.</summary>
    public bool IsUniform => Source is PlaneWave or LineSource;

    public IEnumerable<StrandElement> Elements => Strands.SelectMany(strand => strand.Elements);

    private readonly struct Obstacle(Func<Point, double> distance) : IObstacle
    {
        public double DistanceFrom(Point place) => distance(place);
    }
}
