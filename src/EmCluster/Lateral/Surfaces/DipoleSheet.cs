using System.Collections.Concurrent;
using System.Numerics;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// An undulation as a sheet of equivalent dipoles, at one frequency and to a number of digits: the region to integrate, every
/// choice of resolution, and the tables between the sheet and the survey. Thread-safe.
/// </summary>
internal sealed class DipoleSheet
{
    private const double LeastOffset = 1e-9;
    private const double LeastTablePrecision = 1e-11;

    // Waves shorter than this share of the region are not resolved, and the error estimate then says so.
    private const int MostBoxesAcross = 64;

    private readonly LayerStack stack;
    private readonly Effort effort;
    private readonly double greatestOffset;
    private readonly double thickness;
    private readonly int digits;
    private readonly ConcurrentDictionary<TableKey, Lazy<ElementTable>> tables = new();

    public DipoleSheet(AnomalyProblem problem, LayerStack stack, Undulation relief, int digits)
    {
        (this.stack, this.digits, Relief, Precision) = (stack, digits, relief, Math.Pow(10, -digits));
        var (above, below) = (stack.Media[relief.Interface], stack.Media[relief.Interface + 1]);
        var contrasts = InterfaceContrast.Between(above, below);

        // No current crosses into an insulator, so the vertical term vanishes with the air's admittivity.
        contrasts[2] = above.Eta == 0 ? Complex.Zero : contrasts[2];
        (Contrasts, Local) = (Sextet.Of(contrasts), new(above, below, contrasts));
        Kinds = (contrasts[2] == 0 ? Kinds.None : Kinds.VerticalElectric) | (above.Zeta == below.Zeta ? Kinds.None : Kinds.Magnetic);
        Remote = relief.Interface == 0 ? 4 : 2;
        thickness = problem.Earth.Layers[relief.Interface].Thickness;
        DecayLength = 1 / Math.Max(below.Gamma.Magnitude, Complex.Sqrt(below.Zeta * below.EtaVertical).Magnitude);
        Squeeze = Math.Min(1, stack.Media.Skip(1).Min(medium => Math.Sqrt((medium.Eta / medium.EtaVertical).Magnitude)));

        var wavenumber = stack.Constants.Where(gamma => gamma.Imaginary > 1.5 * gamma.Real).Select(gamma => gamma.Imaginary).DefaultIfEmpty().Max();
        var survey = Area.Around(Places(problem).Select(place => place.InFrame(relief.Axis)));
        var region = RegionFor(problem, survey.With(relief.IsEndless ? survey : relief.Extent));
        Root = Enclose(relief.IsEndless ? region : relief.Extent, relief.IsEndless ? 1 : 4);
        LargestBox = Math.Max(2 / wavenumber, (relief.IsEndless ? Root.Size : relief.Extent.Diagonal) / MostBoxesAcross);
        greatestOffset = 2 * (region.With(Root.Block.Area).Diagonal + 2 * LineReach);

        // A finite part on the ground is a small difference of large terms, and so needs finer tables.
        effort = Effort.Ladder(stack, 10 * Math.Max(Precision * (relief.Interface == 0 ? 1e-4 : 1e-2), LeastTablePrecision)).First();
        var step = Math.Clamp(1 / (wavenumber * (relief.IsEndless ? Root.Size : region.Diagonal)), 0.004, 0.1) * Math.Pow(0.8, digits - 3);
        effort = effort.ContourStep > 0 ? effort with { ContourStep = step } : effort;
    }

    public Undulation Relief { get; }

    public double Precision { get; }

    /// <summary>The number of nodes along each side of a box.</summary>
    public int Order => digits + 1;

    /// <summary>The number of nodes along each ray of a patch, and of rays in each of its sectors.</summary>
    public int PatchOrder => digits + 2;

    /// <summary>At this many of its sizes from a box, a point's field may be interpolated on it, and not just integrated.</summary>
    public int Remote { get; }

    public Box Root { get; }

    /// <summary>The size, in m, beyond which waves make a box rough however far it is from the survey.</summary>
    public double LargestBox { get; }

    /// <summary>How far, in m, a line source is followed each way.</summary>
    public double LineReach { get; private set; }

    /// <summary>1/|γ| under the interface, in m.</summary>
    public double DecayLength { get; }

    /// <summary>The factor by which anisotropy may shorten vertical distances.</summary>
    public double Squeeze { get; }

    public Sextet Contrasts { get; }

    public Kinds Kinds { get; }

    public LocalTerms Local { get; }

    public ElementTable Table(Element element, double fromZ, double toZ) =>
        tables.GetOrAdd(new(element, fromZ, toZ), key => new(() => MakeTable(key))).Value;

    public Radiator Radiator(double fromZ, double toZ) => new(element => Table(element, fromZ, toZ));

    public Sextet PlaneWave(PlaneWave wave)
    {
        var field = new PlaneWaveColumn(stack).Field(wave, Relief.Depth);
        return Sextet.Of(new Field(field.E.InFrame(Relief.Axis), field.H.InFrame(Relief.Axis)));
    }

    /// <summary>The size of the nine boxes round a point on the sheet that a <see cref="PatchRule"/> takes; 0 off the sheet.</summary>
    /// <param name="place">The point.</param>
    /// <param name="partner">Its distance from the other end of the reading.</param>
    public double PatchSize(Point place, double partner)
    {
        if (place.Z != Relief.Depth)
        {
            return 0;
        }

        var smooth = Math.Min(Relief.AlongX.SmoothLength(place.X), Relief.AlongY.SmoothLength(place.Y));
        var analytic = Math.Min(Math.Min(DecayLength / 4, Squeeze * thickness / 8), smooth / 6) * Math.Pow(1.6, Math.Min(4 - digits, 0));
        var spacing = Math.Min(Relief.AlongX.Spacing(place.X), Relief.AlongY.Spacing(place.Y));
        var size = Math.Min(Math.Min(analytic, spacing / 2), Math.Min(partner / (6 * Remote), Math.Min(Root.Size / 8, LargestBox / 8)));
        return Math.ScaleB(1, Math.ILogB(size));
    }

    private static IEnumerable<Point> Places(AnomalyProblem problem) => problem.Readings
        .SelectMany(reading => new[] { -1, 1 }, (reading, end) => reading.Receiver.Location.OnFlatEarth + end * reading.Receiver.HalfWire)
        .Concat(problem.Readings.Select(reading => reading.Source).DistinctBy(source => source.Name)
            .Select(source => new FlatSource(source, problem.Earth))
            .SelectMany(source => source.Elements.Select(element => element.At).Concat(source.Stretches.Select(part => part.Start))));

    /// <summary>
    /// The region beyond which endless relief no longer counts. A plane wave's tail falls as 1/r and any other's at least as 1/r².
    /// Waves in the air are followed for a few radians.
    /// </summary>
    private Area RegionFor(AnomalyProblem problem, Area core)
    {
        var scale = Math.Max(core.Diagonal + problem.Earth.Depths[^1], stack.Media.Skip(1).Max(medium => 1 / medium.Gamma.Magnitude));
        scale += problem.Readings.Max(reading => Math.Abs(reading.Receiver.Location.Z ?? 0));
        scale += problem.Readings.Max(reading => reading.Source is LineSource line ? Math.Abs(line.Location.Z ?? 0) : 0);
        var limit = core.Diagonal + Math.ScaleB(1, Math.Min(digits - 1, 5)) / stack.Media[0].Gamma.Magnitude;
        var near = Math.Min(scale / Math.Sqrt(Precision), limit);
        LineReach = problem.Readings.Any(reading => reading.Source is LineSource) ? near + Math.Abs(core.Centre.Y) : 0;
        var reach = !Relief.IsEndless ? 0
            : Math.Min(problem.Readings.Any(reading => reading.Source is PlaneWave) ? scale / Precision : 2 * near, limit);
        return new(core.FromX - reach, core.ToX + reach, core.FromY - reach, core.ToY + reach);
    }

    /// <summary>A root round an area. It is shifted with the digits, so that two resolutions share no box and no error.</summary>
    private Box Enclose(Area area, double margin)
    {
        var size = Math.ScaleB(1, Math.ILogB(margin * Math.Max(area.ToX - area.FromX, area.ToY - area.FromY)) + 1);
        var (quantum, shift) = (size / 4096, size * (digits % 2 == 0 ? 0.47 : 0.52));
        return new(Math.Round((area.Centre.X - shift) / quantum) * quantum, Math.Round((area.Centre.Y - shift) / quantum) * quantum, size);
    }

    // Close to the axis every transform is constant, to the square of r over the vertical distance.
    private ElementTable MakeTable(TableKey key) => new(
        stack, key, Math.Max(LeastOffset, key.VerticalDistance * Math.Sqrt(Precision) / 30), greatestOffset + key.VerticalDistance, effort);
}
