using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// The first-order anomaly of any relief on any interfaces, the ground included, by integration over the map. Everything is done
/// twice, with one digit less the second time, and the difference is the error. A block is one undulation at one resolution, for
/// a run of one source's readings.
/// </summary>
internal sealed class SurfacePlan : IAnomalyPlan
{
    private const int MostDigits = 11;
    private const int PointsPerBlock = 1024;

    // A receiver's wire is many points, and each depth needs tables of its own.
    private const int PointsPerWire = 16;
    private const int PointsPerDepth = 32;

    // With displacement currents a table comes from quadrature on a contour, and one depth takes about a second.
    private const int PointsPerDepthWithWaves = 512;

    // Fitted to timed runs: a point's work goes as the square of the digits, and is greater where it lies on the relief.
    private const double SecondsPerPoint = 1.1e-5;
    private const double OnReliefFactor = 3.5;
    private const double CornersFactor = 3;
    private const double TimedPointsPerWire = 3.5;
    private const double SecondsPerDepth = 2.5e-3;
    private const double ContourFactor = 200;

    private readonly AnomalyProblem problem;
    private readonly Undulation[] reliefs;
    private readonly LayerStack stack;
    private readonly int digits;
    private readonly (Undulation Relief, Lazy<DipoleSheet> Sheet, bool IsCheck, Range Readings)[] blocks;

    public SurfacePlan(AnomalyProblem problem)
    {
        (this.problem, stack, reliefs) = (problem, new(problem.Earth, problem.Frequency), Undulation.Of(problem.Earth));
        digits = Math.Min(Math.Max((int)Math.Ceiling(0.99 - Math.Log10(problem.Tolerance)), 4) + 2 * problem.Refinement, MostDigits);
        var runs = Runs(problem.Readings, problem.Earth.DisplacementCurrents ? PointsPerDepthWithWaves : PointsPerDepth).ToList();
        blocks =
        [
            .. from relief in reliefs
               where stack.Media[relief.Interface] != stack.Media[relief.Interface + 1]
               from less in Enumerable.Range(0, 2)
               let sheet = new Lazy<DipoleSheet>(() => new(problem, stack, relief, digits - less, isCheck: less > 0))
               from run in runs
               select (relief, sheet, less > 0, run),
        ];
    }

    public int Blocks => Math.Max(blocks.Length, 1);

    /// <summary>Names a source that is grounded in a hill above the flat ground, so that the series would start from the air.</summary>
    public static InputException? Obstacle(EarthModel earth, Survey survey)
    {
        var source = survey.Sources.FirstOrDefault(source => source switch
        {
            GroundedWire wire => IsInHill(earth, wire.Points[0]) || IsInHill(earth, wire.Points[^1]),
            ElectricDipole dipole => IsInHill(earth, dipole.Location),
            _ => false,
        });
        return source is null ? null : new(
            "order",
            $"source \"{source.Name}\" is grounded above z = 0, which is in the air when the relief is scaled down",
            "Leave out its z to put it on the ground, or, for two-dimensional relief, ask for \"converged\" or \"auto\"");
    }

    public WorkCost Cost(int block)
    {
        if (blocks.Length == 0)
        {
            return default;
        }

        var (relief, _, isCheck, run) = blocks[block];
        var readings = problem.Readings[run];
        var points = readings.Sum(reading => reading.Receiver.Length > 0 ? TimedPointsPerWire : 1);
        points += readings[0].Source is Cable cable ? PointsPerWire * cable.Points.Length : 1;
        var perPoint = SecondsPerPoint * Math.Pow(isCheck ? digits - 1 : digits, 2);
        var isRoughGround = relief.Interface == 0
            && problem.Earth.Relief.Any(shape => shape is (PolylineRelief or GridRelief) and { InterfaceNumber: 0 });
        perPoint *= isRoughGround ? CornersFactor : 1;
        var depths = readings.DistinctBy(reading => reading.Receiver.Location.OnFlatEarth.Z).Count();
        var perDepth = SecondsPerDepth * (problem.Earth.DisplacementCurrents ? ContourFactor : 1);
        return new((points * perPoint + depths * perDepth) * (relief.Interface == 0 ? OnReliefFactor : 1), Bytes: 20e6);
    }

    public double[] Share(int block, CancellationToken cancel)
    {
        var fields = new Field[2 * problem.Readings.Length];
        if (blocks.Length > 0)
        {
            var (_, sheet, isCheck, run) = blocks[block];
            var readings = problem.Readings[run];
            var anomalies = fields.AsSpan(isCheck ? problem.Readings.Length : 0)[run];
            SheetIntegral.Add(sheet.Value, readings[0].Source, new(problem.Earth, sheet.Value, readings), anomalies, cancel);
        }

        return MemoryMarshal.Cast<Field, double>(fields).ToArray();
    }

    public FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat)
    {
        var fields = MemoryMarshal.Cast<double, Field>(sum.AsSpan());
        var anomalies = new FieldEstimate[flat.Length];
        for (var i = 0; i < anomalies.Length; i++)
        {
            anomalies[i] = new(fields[i], FieldSize.Of(fields[i] - fields[flat.Length + i]) + Singularity(problem.Readings[i]));
        }

        return anomalies;
    }

    private static bool IsInHill(EarthModel earth, Location place) =>
        place.Z is < 0 and var z && z >= earth.InterfaceZ(0, place.X, place.Y) - Undulation.OnKink;

    private static IEnumerable<Range> Runs(Reading[] readings, int pointsPerDepth)
    {
        var depths = new HashSet<double>();
        for (var (start, end, points) = (0, 1, 0); end <= readings.Length; end++)
        {
            var receiver = readings[end - 1].Receiver;
            points += receiver.Length > 0 ? PointsPerWire : 1;
            points += depths.Add(receiver.Location.OnFlatEarth.Z) && depths.Count > 1 ? pointsPerDepth : 0;
            if (end == readings.Length || points >= PointsPerBlock || readings[end].Source.Name != readings[start].Source.Name)
            {
                yield return start..end;
                (start, points) = (end, 0);
                depths.Clear();
            }
        }
    }

    /// <summary>
    /// Infinite where first order has no value: for E on a kink of the ground, for H too if the ground is permeable, for all that
    /// a like dipole on a kink sends out, and for E in a hill at a place that the flat earth has in the air.
    /// </summary>
    private FieldSize Singularity(Reading reading)
    {
        var (receiver, isPermeable) = (reading.Receiver, stack.Media[0].Zeta != stack.Media[1].Zeta);
        var atSource = reading.Source is Dipole dipole && (dipole is ElectricDipole || isPermeable) && IsOnKink(dipole.Location, default);
        var atReceiver = IsInHill(problem.Earth, receiver.Location) || IsOnKink(receiver.Location, receiver.HalfWire);
        return new(
            atSource || atReceiver ? double.PositiveInfinity : 0,
            atSource || (isPermeable && IsOnKink(receiver.Location, default)) ? double.PositiveInfinity : 0);
    }

    /// <summary>Whether a point, or the whole of a wire, lies on a jump in slope whose logarithm the tolerance could see.</summary>
    private bool IsOnKink(Location place, Point halfWire) => place.Z is null or 0 && reliefs.Any(relief =>
    {
        var (jump, across) = (relief.SlopeJump(place.OnFlatEarth.InFrame(relief.Axis)), halfWire.InFrame(relief.Axis));
        bool Shows(double step, double reach) => Math.Abs(step) > problem.Tolerance / 100 && Math.Abs(reach) < Undulation.OnKink;
        return relief.Interface == 0 && (Shows(jump.X, across.X) || Shows(jump.Y, across.Y));
    });
}
