using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>
/// A source's Ex and Ey on a uniform sheet, and its Jz through it, at the nodes of a mesh. Most of those are far away and
/// count for little, so all get one effort: the least on the flat solver's ladder that is good enough at the receivers.
/// Its error is the same on every mesh, so comparing meshes does not show it.
/// </summary>
internal sealed class IncidentField
{
    private const int NodesAtOnce = 8192;

    /// <summary>A depth, in m, that is below the sheet and as good as on it.</summary>
    private const double JustBelow = 1e-7;

    /// <summary>The share of the tolerance that this field's error may take.</summary>
    private const double Allowance = 0.03;

    private readonly LayerStack stack;
    private readonly FlatSource flat;
    private readonly Effort effort;
    private readonly double[] errors;

    public IncidentField(
        EarthModel uniform, Source source, Receiver[] receivers, double frequency, double tolerance, CancellationToken cancel)
    {
        stack = new(uniform, frequency);
        flat = new(source, uniform);
        errors = new double[receivers.Length];
        if (source is PlaneWave)
        {
            return;
        }

        // Quadrature on a contour is too slow for a whole mesh, unless there is no filter at all.
        var ladder = Effort.Ladder(stack, Math.Max(1e-3 * tolerance, 1e-10)).Where((rung, index) => index == 0 || rung.ContourStep == 0);
        int[] judges = [.. Enumerable.Range(0, receivers.Length).Where(i => receivers[i].Location.OnFlatEarth.Z >= 0)];
        foreach (var rung in ladder)
        {
            effort = rung;
            var isEnough = true;
            foreach (var (i, sum) in judges.Zip(Sum([.. judges.Select(i => receivers[i] with { Length = 0 })], cancel)))
            {
                isEnough &= ProbeSum.Merge(sum, sum, out var field).Strict <= Allowance * tolerance;
                errors[i] = field.Error.E;
            }

            if (isEnough)
            {
                break;
            }
        }
    }

    /// <summary>The error of E at a receiver's centre, in V/m.</summary>
    public double ErrorAt(int receiver) => errors[receiver];

    public IEnumerable<Complex> At(Placement placement, IEnumerable<Point> places, CancellationToken cancel)
    {
        if (flat.Source is not PlaneWave wave)
        {
            return places.Chunk(NodesAtOnce).SelectMany(some => Sample(placement, some, cancel));
        }

        var e = new PlaneWaveColumn(stack).Field(wave, 0).E;
        return places.Select(_ => placement switch { Placement.AlongX => e.X, Placement.AlongY => e.Y, _ => 0 });
    }

    private Complex[] Sample(Placement placement, Point[] places, CancellationToken cancel)
    {
        var z = placement == Placement.Corner ? JustBelow : 0;
        var sums = Sum(Array.ConvertAll(places, place => new Receiver("node", place.X, place.Y, z)), cancel);
        return Array.ConvertAll(sums, sum => placement switch
        {
            Placement.AlongX => new Complex(sum.Level[0], sum.Level[1]),
            Placement.AlongY => new Complex(sum.Level[2], sum.Level[3]),
            _ => new Complex(sum.Ez[0], sum.Ez[1]) * stack.At(z).EtaVertical,
        });
    }

    private ProbeSum[] Sum(Receiver[] points, CancellationToken cancel)
    {
        var isBuried = flat.IsBuried || points.Any(point => point.Location.Z > JustBelow);
        var readings = Array.ConvertAll(points, point => (flat, point));
        var layout = new TermLayout(readings, effort.Precision, isBuried ? WaveLengths.Of(stack) : null);
        var sums = new ProbeSum[layout.Probes];
        FlatSolver.Sum(layout, stack, effort, sums, cancel);
        return sums;
    }
}
