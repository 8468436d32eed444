using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Where an EDI file's station is, and how its sensors lay, from &gt;HEAD, &gt;=DEFINEMEAS and the local sensors.</summary>
internal sealed class EdiLayout
{
    /// <summary>
    /// In m. The format does not say in which projection offsets are. A grid's north may be 3° from the true one, which from here on
    /// is 500 m.
    /// </summary>
    private const double FarOffset = 10_000;

    /// <summary>No survey is wider, in m; larger offsets are a map's own coordinates.</summary>
    private const double MostOffset = 2_000_000;

    /// <summary>The share of an offset by which projections differ.</summary>
    private const double ProjectionShare = 0.04;

    /// <summary>In m: coils lie so far from the peg, and whole seconds of arc are so coarse.</summary>
    private const double SiteRadius = 35;

    /// <summary>Two stated positions that are farther apart than this, in m, contradict each other.</summary>
    private const double Contradiction = 1000;

    private readonly EdiBlock? head;
    private readonly EdiBlock? reference;
    private readonly EdiBlock? hx, hy, ex, ey;
    private readonly double metres;

    /// <summary>Finds the local sensors: those that the data's section names, or else the first of each type.</summary>
    public EdiLayout(EdiBlock? head, EdiBlock? reference, EdiBlock? section, IReadOnlyList<EdiBlock> sensors)
    {
        this.head = head;
        this.reference = reference;
        metres = Quantity.Length.Factor(reference?.Option("UNITS") ?? "") ?? 1;
        var listed = section?.Name == "=SPECTRASECT" ? section.Numbers(empty: StationDraft.Huge) : [];
        EdiBlock? Local(string type)
        {
            var ofType = sensors.Where(sensor => Column.Key(sensor.Option("CHTYPE")) == Column.Key(type)).ToList();
            return listed.Prepend(section?.SideNumber(type)).OfType<double>()
                .Select(id => ofType.Find(sensor => sensor.SideNumber("ID") == id)).OfType<EdiBlock>().Concat(ofType).FirstOrDefault();
        }

        hx = Local("HX");
        hy = Local("HY");
        ex = Local("EX");
        ey = Local("EY");
    }

    /// <summary>Where the sensors' x axis was laid out, which is not the frame of the data unless the file says so.</summary>
    public double Azimuth => hx?.SideNumber("AZM") ?? hy?.SideNumber("AZM") - 90 ?? DirectionOf(ex) ?? 0;

    /// <summary>Whether the sensors form one right-angled frame, to within the 5° of a compass and a tape.</summary>
    public bool IsSquare => new[] { hy?.SideNumber("AZM") - 90, DirectionOf(ex), DirectionOf(ey) - 90 }
        .All(direction => Math.Abs(Math.IEEERemainder(direction - Azimuth ?? 0, 180)) <= 5);

    private List<(Point Start, Point End)> Dipoles => [.. new[] { ex, ey }.Select(EndsOf).Where(ends => ends.Start != ends.End)];

    /// <summary>
    /// The station with its position. The sensors' offsets count from the reference point, which is often one for a whole survey,
    /// as the position in the head then is too.
    /// </summary>
    public Station Place(Station station, Action<string> doubt)
    {
        List<string> headDoubts = [], referenceDoubts = [];
        var stated = PointOf(head, "", headDoubts.Add);
        var origin = PointOf(reference, "REF", referenceDoubts.Add);
        var offset = Offset();
        var distance = double.Hypot(offset.X, offset.Y);
        var reach = Dipoles.Select(dipole => (dipole.End - dipole.Start).Length).Append(SiteRadius).Max();

        // The archive's converter puts the station itself in both places, and keeps the offsets of the file that it converted.
        var isConverted = head?.Option("FILEBY") is "EMTF FCU" or "EmCluster";
        var laidOut = distance < MostOffset && !isConverted ? origin?.Moved(offset.X, offset.Y) : origin;
        var apart = laidOut is { } point ? stated?.DistanceTo(point) : null;
        var isHeadSound = stated is not null && (headDoubts is [] || origin is null);
        var isOffsetUsed = laidOut != origin && (!isHeadSound || (distance > reach && apart > reach + ProjectionShare * distance));
        var place = isHeadSound && !isOffsetUsed ? stated : laidOut;

        headDoubts.Concat(isHeadSound && !isOffsetUsed ? [] : referenceDoubts).ToList().ForEach(doubt);
        Geography.CheckDatum(place is null ? null : head?.Option("DATUM") ?? reference?.Option("DATUM"), doubt);
        if (Doubt(distance, isOffsetUsed, isHeadSound && origin is { } other && stated?.DistanceTo(other) > SiteRadius, apart) is { } cause)
        {
            doubt(cause);
        }

        var elevation = Elevation(isOffsetUsed && distance > reach, isOffsetUsed ? offset.Z : 0, doubt);
        station = station with { Latitude = place?.Latitude, Longitude = place?.Longitude, Z = 0 - elevation };

        // With no point to count from, the offsets still place a survey's stations among themselves.
        return place is null && distance > reach ? station with { X = offset.X, Y = offset.Y } : station;
    }

    private static GlobePoint? PointOf(EdiBlock? block, string prefix, Action<string> doubt) =>
        Geography.Read(block?.Option(prefix + "LAT"), block?.Option(prefix + "LONG") ?? block?.Option(prefix + "LON"), doubt);

    /// <summary>Some programs name the impedance's unit here.</summary>
    private static string LengthUnit(EdiBlock? block) => block?.Option("UNITS") is { } unit && Quantity.Length.Factor(unit) > 0 ? unit : "";

    private static string? Doubt(double distance, bool isOffsetUsed, bool isHeadItsOwn, double? apart) => (isOffsetUsed, apart) switch
    {
        (false, not null) when distance >= MostOffset =>
            "the sensors' offsets seem to be a grid's metres, and were not added to the position",
        (false, > Contradiction) when apart > ProjectionShare * distance + Contradiction =>
            $"the position in >HEAD was used, although the sensors are {apart / 1000:0.#} km from it by their reference point",
        (true, > Contradiction) when isHeadItsOwn =>
            $"the sensors' offsets from their reference point were used, although the position in >HEAD is {apart / 1000:0.#} km away",
        (true, _) when distance > FarOffset =>
            $"the sensors' offsets put the station {distance / 1000:0.#} km from the reference point. The format names no projection, "
            + "so the position may be out by some per cent of that",
        (true, > Contradiction) =>
            $"the position in >HEAD was taken for the survey's, since the sensors' offsets lead {distance / 1000:0.#} km from it",
        _ => null,
    };

    /// <summary>That in the head, unless the station is away from there; else the reference point's, less the depth below that.</summary>
    private double? Elevation(bool isAway, double depth, Action<string> doubt)
    {
        var stated = Geography.Elevation(head?.Option("ELEV"), LengthUnit(head), doubt);
        if ((stated is not null && !isAway)
            || Geography.Elevation(reference?.Option("REFELEV"), LengthUnit(reference), doubt) is not { } datum)
        {
            return stated;
        }

        // The standard's Z is down from the reference point, but archives also hold it upwards, and from sea level.
        var isPlausible = datum < 0 || depth <= datum;
        if (Math.Abs(depth) > SiteRadius)
        {
            doubt($"the sensors' Z of {depth:0.#} m " + (isPlausible
                ? "was taken as their depth below the reference point; check the elevation"
                : "would put them under sea level, so the elevation was left unknown"));
        }

        return isPlausible || Math.Abs(depth) <= SiteRadius ? datum - depth : null;
    }

    /// <summary>The middle of the dipoles, or the Hx coil where that lies among them, as at the corner of an L.</summary>
    private Point Offset()
    {
        var coil = EndsOf(hx ?? hy).Start;
        if (Dipoles is not [_, ..] dipoles)
        {
            return (hx ?? hy) is null ? EndsOf(ex ?? ey).Start : coil;
        }

        var middle = 0.5 / dipoles.Count * dipoles.Aggregate(default(Point), (sum, dipole) => sum + dipole.Start + dipole.End);
        var half = dipoles.Max(dipole => (dipole.End - dipole.Start).Length) / 2;

        // Dipoles that are listed around zero, beside a coil that is far away, give only their lengths.
        var isAmong = (coil - middle).Length < 0.9 * half;
        return (hx ?? hy) is not null && (isAmong || (middle.Length <= half && coil.Length > Contradiction)) ? coil : middle;
    }

    private (Point Start, Point End) EndsOf(EdiBlock? sensor)
    {
        double Length(string key) => sensor?.SideNumber(key) is { } value && !Fillers.IsSureMark(value) ? metres * value : 0;
        return (new(Length("X"), Length("Y"), Length("Z")), new(Length("X2"), Length("Y2"), Length("Z")));
    }

    private double? DirectionOf(EdiBlock? dipole) => EndsOf(dipole) is var (start, end) && start != end
        ? double.RadiansToDegrees(Math.Atan2(end.Y - start.Y, end.X - start.X))
        : null;
}
