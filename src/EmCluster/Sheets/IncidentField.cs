using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>
/// A source's Ex and Ey on a uniform sheet, and its Jz through it, at the nodes of a mesh. Most of those are far away and
/// count for little, so all get one effort and not the flat solver's ladder.
/// </summary>
internal sealed class IncidentField(EarthModel uniform, Source source, double frequency, double tolerance)
{
    private const int NodesAtOnce = 8192;

    /// <summary>A depth, in m, that is below the sheet and as good as on it.</summary>
    private const double JustBelow = 1e-7;

    private readonly LayerStack stack = new(uniform, frequency);
    private readonly FlatSource flat = new(source, uniform);

    public IEnumerable<Complex> At(Placement placement, IEnumerable<Point> places, CancellationToken cancel)
    {
        if (source is not PlaneWave wave)
        {
            return places.Chunk(NodesAtOnce).SelectMany(some => Sample(placement, some, cancel));
        }

        var e = new PlaneWaveColumn(stack).Field(wave, 0).E;
        return places.Select(_ => placement switch { Placement.AlongX => e.X, Placement.AlongY => e.Y, _ => 0 });
    }

    private Complex[] Sample(Placement placement, Point[] places, CancellationToken cancel)
    {
        var (effort, z) = (Effort.Ladder(stack, Math.Max(1e-3 * tolerance, 1e-10)).First(), placement == Placement.Corner ? JustBelow : 0);
        var readings = Array.ConvertAll(places, place => (flat, new Receiver("node", place.X, place.Y, z)));
        var layout = new TermLayout(readings, effort.Precision, flat.IsBuried ? WaveLengths.Of(stack) : null);
        var sums = new ProbeSum[layout.Probes];
        FlatSolver.Sum(layout, stack, effort, sums, cancel);
        return Array.ConvertAll(sums, sum => placement switch
        {
            Placement.AlongX => new Complex(sum.Level[0], sum.Level[1]),
            Placement.AlongY => new Complex(sum.Level[2], sum.Level[3]),
            _ => new Complex(sum.Ez[0], sum.Ez[1]) * stack.At(z).EtaVertical,
        });
    }
}
