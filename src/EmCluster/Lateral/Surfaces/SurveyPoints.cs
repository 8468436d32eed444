using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>A point of the survey as the sheet sees it, in the relief's axes.</summary>
/// <param name="At">Where it is on the flat earth.</param>
/// <param name="Clearance">Its vertical distance from the sheet.</param>
/// <param name="Patch">See <see cref="DipoleSheet.PatchSize"/>.</param>
/// <param name="Lift">How far it rises with the ground.</param>
internal readonly record struct Site(Point At, double Clearance, double Patch, double Lift)
{
    /// <summary>The square of the distance to a box, in the box's sizes.</summary>
    public double Separation(in Box box) => (box.Area.SquaredDistanceTo(At) + Clearance * Clearance) / (box.Size * box.Size);

    public bool HasInPatch(in Box box) => box.Size == Patch && box.Block.Holds(At);
}

/// <summary>The elements of a source that lie at one point, each with its table to the sheet.</summary>
internal sealed record Emitter(Site Site, (PlacedElement Element, ElementTable Table)[] Parts)
{
    /// <summary>Adds the field at each of some offsets, which are padded to whole packs.</summary>
    public void AddFields(ReadOnlySpan<double> dx, ReadOnlySpan<double> dy, Span<Sextet> fields)
    {
        foreach (var (element, table) in Parts)
        {
            table.AddFields(element, dx, dy, fields);
        }
    }
}

/// <summary>A point at which the anomaly is summed, and what each component there counts towards a reading.</summary>
internal sealed record Target(Site Site, Radiator Radiator, int Reading, Sextet Weights, bool FollowsGround)
{
    public Sextet Sum { get; set; }
}

/// <summary>
/// One source and some of its receivers as points. The anomaly between two points is smooth as either moves along a wire, so
/// wires need only resolve the relief and each other, however singular their fields are on the sheet.
/// </summary>
internal sealed class SurveyPoints
{
    private readonly DipoleSheet sheet;
    private readonly Undulation relief;
    private readonly WireRule wires;
    private readonly (Point Start, Point End)[] receivers;
    private readonly List<(Point Start, Point End)> sourceParts = [];
    private readonly Dictionary<double, Radiator> radiators = [];

    public SurveyPoints(EarthModel earth, DipoleSheet sheet, Reading[] readings)
    {
        (this.sheet, relief, wires) = (sheet, sheet.Relief, new(sheet));
        receivers = Array.ConvertAll(readings, reading => (End(reading.Receiver, -1), End(reading.Receiver, 1)));
        AddSource(earth, readings[0].Source);
        foreach (var (index, reading) in readings.Index())
        {
            AddReceiver(index, reading.Receiver);
        }
    }

    public List<Emitter> Emitters { get; } = [];

    public List<Target> Targets { get; } = [];

    /// <summary>
    /// By depth, what lifting a wire adds: the ribbon between its two positions as magnetic dipoles, and a rise at each electrode.
    /// </summary>
    public OrderedDictionary<double, DipoleSet> Ribbon { get; } = [];

    private static double Distance(IReadOnlyList<(Point Start, Point End)> parts, Point place)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < parts.Count; i++)
        {
            least = Math.Min(least, place.DistanceToSegment(parts[i].Start, parts[i].End));
        }

        return least;
    }

    private Point InFrame(Location place) => place.OnFlatEarth.InFrame(relief.Axis);

    private Point End(Receiver receiver, int end) => InFrame(receiver.Location) + end * receiver.HalfWire.InFrame(relief.Axis);

    private double Lift(Location place) => Lift(place.Z is null, InFrame(place));

    private double Lift(bool isOnGround, Point at) => isOnGround && relief.Interface == 0 ? relief.Height(at) : 0;

    private Site SiteAt(Point at, double lift, IReadOnlyList<(Point, Point)> partners) => new(
        at, sheet.Squeeze * Math.Abs(at.Z - relief.Depth), at.Z == relief.Depth ? sheet.PatchSize(at, Distance(partners, at)) : 0, lift);

    private void AddSource(EarthModel earth, Source source)
    {
        var elements = new FlatSource(source, earth).Elements;
        switch (source)
        {
            case Dipole dipole:
                AddEmitter(InFrame(dipole.Location), Lift(dipole.Location), Array.ConvertAll(elements, Turned));
                sourceParts.Add((InFrame(dipole.Location), InFrame(dipole.Location)));
                break;
            case LineSource { Location: var at } line:
                // The relief's y runs along the map's, or against it.
                double[] ends = [sheet.LineFrom * relief.Axis.X, sheet.LineTo * relief.Axis.X];
                AddSegment(earth, new(at.X, ends.Min(), at.Z), new(at.X, ends.Max(), at.Z), line.Current, sheet.LineTaper);
                break;
            case Cable cable:
                foreach (var (electrode, place) in elements.Zip([cable.Points[0], cable.Points[^1]]))
                {
                    AddEmitter(InFrame(place), 0, electrode);
                    AddRibbon(InFrame(place), Lift(place), 0, 0, -electrode.Mx, 0, 0, 0);
                }

                foreach (var (start, end) in cable.Segments)
                {
                    AddSegment(earth, start, end, cable.Current, _ => 1);
                }

                break;
        }
    }

    private PlacedElement Turned(PlacedElement element) =>
        element.Element is not (Element.VerticalElectric or Element.VerticalMagnetic)
            && new Point(element.Mx, element.My, 0).InFrame(relief.Axis) is var moment
            ? element with { Mx = moment.X, My = moment.Y }
            : element;

    private void AddSegment(EarthModel earth, Location start, Location end, double current, Func<Point, double> taper)
    {
        var (from, to, isDraped) = (InFrame(start), InFrame(end), start.Z is null && end.Z is null);
        sourceParts.Add((from, to));
        foreach (var onMap in new FlatSource(new GroundedWire("segment", [start, end], current), earth).Stretches)
        {
            var stretch = onMap with { Start = onMap.Start.InFrame(relief.Axis), End = onMap.End.InFrame(relief.Axis) };
            foreach (var node in wires.Nodes(stretch.Start, stretch.End, place => Distance(receivers, place), readsE: false))
            {
                var (level, rising) = FlatSource.ElementsAt(stretch, node with { Share = node.Share * taper(node.At) });
                var along = (node.At - from).Length / (to - from).Length;
                var lift = isDraped ? Lift(true, node.At) : double.Lerp(Lift(start), Lift(end), along);
                AddEmitter(node.At, 0, level, rising);
                AddRibbon(node.At, lift, 0, 0, 0, level.My, -level.Mx, 0);
            }
        }
    }

    private void AddEmitter(Point at, double lift, params PlacedElement[] elements) => Emitters.Add(new(
        SiteAt(at, lift, receivers),
        [.. elements.Where(part => part.Mx != 0 || part.My != 0).Select(part => (part, sheet.Table(part.Element, at.Z, relief.Depth)))]));

    private void AddRibbon(Point at, double lift, params ReadOnlySpan<Complex> momentsPerLift)
    {
        if (lift != 0)
        {
            Ribbon.TryAdd(at.Z, new());
            Ribbon[at.Z].Add(at.X, at.Y, lift * Sextet.Of(momentsPerLift));
        }
    }

    private void AddReceiver(int reading, Receiver receiver)
    {
        var (z, isOnGround, atCentre) = (receiver.Location.OnFlatEarth.Z, receiver.Location.Z is null, receiver.Length > 0 ? 0 : 1);
        var radiator = radiators.TryGetValue(z, out var known) ? known : radiators[z] = sheet.Radiator(relief.Depth, z);
        void Add(Point at, Sextet weights, bool followsGround) =>
            Targets.Add(new(SiteAt(at, Lift(isOnGround, at), sourceParts), radiator, reading, weights, followsGround));

        Add(InFrame(receiver.Location), Sextet.Of(atCentre, atCentre, 1, 1, 1, 1), false);
        if (receiver.Length > 0)
        {
            var (start, end) = receivers[reading];
            foreach (var node in wires.Nodes(start, end, at => Distance(sourceParts, at), readsE: true))
            {
                Add(node.At, Sextet.Of(node.Share, node.Share, 0, 0, 0, 0), isOnGround);
            }
        }
    }
}
