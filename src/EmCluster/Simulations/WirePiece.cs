using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>A piece of wire, or a point, for measuring clearances. A draped one follows the ground between its ends.</summary>
internal readonly record struct WirePiece(Point Start, Point End, bool IsDraped)
{
    public static WirePiece Between(Location start, Location end, EarthModel earth) =>
        new(start.On(earth), end.On(earth), start.Z is null && end.Z is null);

    public static WirePiece Of(Receiver receiver, EarthModel earth)
    {
        var (centre, half) = (receiver.Location, receiver.HalfWire);
        return Between(new(centre.X - half.X, centre.Y - half.Y, centre.Z), new(centre.X + half.X, centre.Y + half.Y, centre.Z), earth);
    }

    /// <summary>The diagonal of the rectangle on the map that holds all the parts.</summary>
    public static WirePiece Around(IReadOnlyList<WirePiece> parts)
    {
        var ends = parts.SelectMany(part => new[] { part.Start, part.End }).ToList();
        return new(new(ends.Min(end => end.X), ends.Min(end => end.Y), 0), new(ends.Max(end => end.X), ends.Max(end => end.Y), 0), false);
    }

    /// <summary>A quick test on the map, against the rectangle of which this is the diagonal.</summary>
    public bool MayComeWithin(double reach, Location place) =>
        Math.Abs(2 * place.X - Start.X - End.X) <= Math.Abs(End.X - Start.X) + 2 * reach
        && Math.Abs(2 * place.Y - Start.Y - End.Y) <= Math.Abs(End.Y - Start.Y) + 2 * reach;

    /// <summary>
    /// The least distance, in m; over <paramref name="topography"/>, that where a draped stretch comes nearest on the map.
    /// </summary>
    public double DistanceTo(WirePiece other, EarthModel? topography)
    {
        if (topography is null || !(IsDraped || other.IsDraped))
        {
            return NearestTo(other).DistanceToSegment(other.Start, other.End);
        }

        var (draped, rest) = IsDraped ? (this, other) : (other, this);
        var nearest = draped.OnMap().NearestTo(rest.OnMap());
        return rest.IsDraped
            ? nearest.DistanceToSegment(rest.OnMap().Start, rest.OnMap().End)
            : (nearest with { Z = topography.InterfaceZ(0, nearest.X, nearest.Y) }).DistanceToSegment(rest.Start, rest.End);
    }

    private WirePiece OnMap() => new(Start with { Z = 0 }, End with { Z = 0 }, false);

    /// <summary>This stretch's nearest point: an end, the foot of one of the other's ends, or that of the common perpendicular.</summary>
    private Point NearestTo(WirePiece other)
    {
        var (start, along, otherAlong) = (Start, End - Start, other.End - other.Start);
        var normal = along.Cross(otherAlong);
        double[] shares =
        [
            0,
            1,
            (other.Start - start).Dot(along) / along.Dot(along),
            (other.End - start).Dot(along) / along.Dot(along),
            (other.Start - start).Cross(otherAlong).Dot(normal) / normal.Dot(normal),
        ];
        return shares.Where(share => share is >= 0 and <= 1).Select(share => start + share * along)
            .MinBy(point => point.DistanceToSegment(other.Start, other.End));
    }
}
