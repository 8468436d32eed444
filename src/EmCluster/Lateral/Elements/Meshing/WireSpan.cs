using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A straight or draped length of wire, in the strike's axes. Places along it run from 0 to 1.</summary>
internal readonly record struct WireSpan(Location Start, Location End)
{
    public bool IsDraped => Start.Z is null && End.Z is null;

    public Point OnMap => new(End.X - Start.X, End.Y - Start.Y, 0);

    public Location At(double t, Section section, double? factor = null)
    {
        if (t is 0 or 1)
        {
            return t == 0 ? Start : End;
        }

        double? z = IsDraped ? null : double.Lerp(section.Place(Start, factor).Z, section.Place(End, factor).Z, t);
        return new(Start.X + t * OnMap.X, Start.Y + t * OnMap.Y, z);
    }

    /// <summary>The ends of pieces, each no longer than half the length that <paramref name="scale"/> gives at its middle.</summary>
    public double[] Divide(Section section, Func<Location, double> scale)
    {
        const double Shortest = 1e-6;
        var (wire, ends) = (this, new List<double> { 0 });
        void Halve(double from, double to)
        {
            var length = (section.Place(wire.At(to, section)) - section.Place(wire.At(from, section))).Length;
            if (to - from > Shortest && length > scale(wire.At((from + to) / 2, section)) / 2)
            {
                Halve(from, (from + to) / 2);
                Halve((from + to) / 2, to);
            }
            else
            {
                ends.Add(to);
            }
        }

        Halve(0, 1);
        return [.. ends];
    }
}

/// <summary>A wire and the ends of the pieces over which it is integrated.</summary>
internal sealed record DividedWire(WireSpan Span, double[] Ends);
