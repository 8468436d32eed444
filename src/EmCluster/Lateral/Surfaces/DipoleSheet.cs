using System.Numerics;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// An undulation as a sheet of equivalent dipoles, at one frequency and to a number of digits: the region to integrate, every
/// choice of resolution, and the tables between the sheet and the survey. Thread-safe.
/// </summary>
internal sealed class DipoleSheet
{
    private const double LeastOffset = 1e-9;
    private const double LeastTablePrecision = 1e-11;

    // Enough to give a filter of another bandwidth.
    private const double CheckMargin = 25;
    private const int TablesKept = 64;
    private const double RadiansPerDigit = 8;

    // Waves shorter than this share of the region are not resolved, and the error estimate then says so.
    private const int MostBoxesAcross = 64;

    private readonly LayerStack stack;
    private readonly Effort effort;
    private readonly double greatestOffset;
    private readonly double thickness;
    private readonly int digits;
    private readonly double reach;

    // The survey, and any relief that has an end.
    private readonly Area core;
    private readonly RecentValues<TableKey, ElementTable> tables;

    public DipoleSheet(AnomalyProblem problem, LayerStack stack, Undulation relief, int digits, bool isCheck = false)
    {
        (this.stack, this.digits, Relief, Precision) = (stack, digits, relief, Math.Pow(10, -digits));
        tables = new(TablesKept, MakeTable);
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

        var wavenumber = 3 / WaveLengths.Of(stack).Travelling;
        core = Area.Around(Places(problem).Select(place => place.InFrame(relief.Axis)));
        core = relief.IsEndless ? core : core.With(relief.Extent);
        (reach, var lineReach) = Reaches(problem);
        var region = relief.IsEndless ? core.Widened(reach) : core;
        (LineFrom, LineTo) = (core.FromY - lineReach, core.ToY + lineReach);
        Root = Enclose(relief.IsEndless ? region : relief.Extent, relief.IsEndless ? 1 : 4);
        LargestBox = Math.Max(2 / wavenumber, (relief.IsEndless ? Root.Size : relief.Extent.Diagonal) / MostBoxesAcross);
        greatestOffset = 2 * (region.With(Root.Block.Area).Diagonal + LineTo - LineFrom);

        // A finite part on the ground is a small difference of large terms, and so needs finer tables.
        // A check never has the very tables of what it checks: their noise, which rules a weak field, would not show.
        var leastPrecision = isCheck ? CheckMargin * LeastTablePrecision : LeastTablePrecision;
        effort = Effort.Ladder(stack, 10 * Math.Max(Precision * (relief.Interface == 0 ? 1e-4 : 1e-2), leastPrecision)).First();
        var radians = wavenumber * (core.Diagonal + (relief.IsEndless ? reach : lineReach));
        var step = Math.Clamp(1 / radians, 0.004, 0.1) * Math.Pow(0.8, digits - 3);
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

    /// <summary>The y, in the relief's axes, from which a line source is followed.</summary>
    public double LineFrom { get; }

    public double LineTo { get; }

    /// <summary>1/|γ| under the interface, in m.</summary>
    public double DecayLength { get; }

    /// <summary>The factor by which anisotropy may shorten vertical distances.</summary>
    public double Squeeze { get; }

    public Sextet Contrasts { get; }

    public Kinds Kinds { get; }

    public LocalTerms Local { get; }

    public ElementTable Table(Element element, double fromZ, double toZ) => tables[new(element, fromZ, toZ)];

    public Radiator Radiator(double fromZ, double toZ) => new(element => Table(element, fromZ, toZ));

    /// <summary>The share of endless relief that is kept at a place; only waves need it.</summary>
    public double Taper(Point place) => stack.Media[0].Eta == 0 ? 1
        : Fade(Math.Max(core.FromX - place.X, place.X - core.ToX), reach) * Fade(Math.Max(core.FromY - place.Y, place.Y - core.ToY), reach);

    /// <summary>The share of a line source's current that is kept at a place.</summary>
    public double LineTaper(Point place) => Fade(Math.Max(core.FromY - place.Y, place.Y - core.ToY), LineTo - core.ToY);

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

        var smooth = Relief.SmoothLength(place);
        var analytic = Math.Min(Squeeze * thickness / 8, smooth / 6) * Math.Pow(1.6, Math.Min(4 - digits, 0));

        // Induction puts a logarithm into H that no polynomial follows, so each digit must halve the patch.
        analytic = Math.Min(analytic, Math.ScaleB(DecayLength, 1 - Math.Min(digits, 9)));
        var spacing = Math.Min(Relief.AlongX.Spacing(place.X), Relief.AlongY.Spacing(place.Y));

        // The box four times as large, which hosts the patch, must still be remote from the partner.
        var hosted = Math.Min(Squeeze * partner / (4 * (Remote + 2)), Math.Min(Root.Size, LargestBox) / 8);
        var size = Math.Min(Math.Min(analytic, spacing / 2), hosted);
        return Math.ScaleB(1, Math.ILogB(size));
    }

    private static IEnumerable<Point> Places(AnomalyProblem problem) => problem.Readings
        .SelectMany(reading => new[] { -1, 1 }, (reading, end) => reading.Receiver.Location.OnFlatEarth + end * reading.Receiver.HalfWire)
        .Concat(problem.Readings.Select(reading => reading.Source).DistinctBy(source => source.Name)
            .Select(source => new FlatSource(source, problem.Earth))
            .SelectMany(source => source.Elements.Select(element => element.At).Concat(source.Stretches.Select(part => part.Start))));

    /// <summary>
    /// How far past the core endless relief and a line source count. A plane wave's tail falls as 1/r and any other's at least
    /// as 1/r². Waves in the air hardly fall at all, so they are followed for a few wavelengths and tapered.
    /// </summary>
    private (double Relief, double Line) Reaches(AnomalyProblem problem)
    {
        var sources = problem.Readings.Select(reading => reading.Source).DistinctBy(source => source.Name).ToList();
        var scale = Math.Max(core.Diagonal + problem.Earth.Depths[^1], stack.Media.Skip(1).Max(medium => 1 / medium.Gamma.Magnitude));
        scale += Places(problem).Max(place => Math.Abs(place.Z));
        var (limit, near) = (RadiansPerDigit * Math.Min(digits, 6) / stack.Media[0].Gamma.Magnitude, scale / Math.Sqrt(Precision));
        return (
            Math.Min(sources.Any(source => source is PlaneWave) ? 2 * scale / Precision : 2 * near, limit),
            sources.Any(source => source is LineSource) ? Math.Min(2 * near, limit) : 0);
    }

    private double Fade(double beyond, double length) =>
        beyond <= 0 ? 1 : beyond >= length ? 0 : SpecialFunctions.Erfc((2 + digits) * (beyond / length - 0.5)) / 2;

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
