using System.Text.Json;
using EmCluster.Earth;
using EmCluster.Inversion.Interfaces;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Jobs.Readers;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>Takes down what is to be said of one line, after a heading that names it if there are several.</summary>
internal sealed record LineRemarks(string Heading, List<string> Notes, List<string> Warnings)
{
    public void Note(string sentence) => Notes.Add(Heading + sentence);

    public void Warn(string sentence) => Warnings.Add(Heading + sentence);
}

/// <summary>Finds each line's strike and ground, and brings the data into their frame.</summary>
internal sealed class LineFrames
{
    // A receiver whose z is within this many metres of the ground's is on it, since no two surveys of a surface agree better.
    private const double OnGround = 2;

    // A tipper's part that is within this many degrees of the strike is next to zero over any section.
    private const double AlongStrike = 10;

    private readonly SurveyData stored;
    private readonly DataSelection selection;
    private readonly bool areTogether;
    private readonly JobNode? topography;
    private readonly ReliefProfile[] given;
    private readonly Dictionary<string, (double Azimuth, string? Reason)> strikes = [];
    private readonly HashSet<(string?, string)> turned = [];

    public LineFrames(JobNode root, JobNode? settings, EarthModel? start, DataSelection selection, SurveyData data)
    {
        this.selection = selection;
        stored = data;
        areTogether = settings?.Optional("lines")?.Choice(("apart", false), ("together", true)) ?? false;
        topography = settings?.Optional("topography");
        given = topography is null ? [.. start?.Relief.Where(shape => shape.InterfaceNumber == 0).Cast<ReliefProfile>() ?? []]
            : topography.ValueKind == JsonValueKind.String ? [ReliefFiles.Profile(topography.File(), 0)]
            : [];
        var strike = root.Optional("earth") is { } earth ? Bounds.Azimuth.Optional(earth, "strike") : null;
        var receivers = data.Fields.DistinctBy(row => (row.Line, row.X, row.Y))
            .Select(row => new Station(row.Receiver) { Line = row.Line, X = row.X, Y = row.Y });
        var placed = data.Stations.Concat(receivers).Where(station => station is { X: not null, Y: not null });
        foreach (var line in placed.GroupBy(station => LineOf(station.Line) ?? ""))
        {
            strikes[line.Key] = strike is not null ? (strike.Value, null) : Find([.. line]);
        }

        Data = data with { Stations = [.. data.Stations.Select(InFrame)], Fields = [.. data.Fields.Select(WithHeight)] };
    }

    /// <summary>With tensors and tippers along and across the strike, and with the receivers' heights above the ground.</summary>
    public SurveyData Data { get; }

    /// <summary>What had to be mended before the tensors could be turned.</summary>
    public IEnumerable<string> Warnings => Polarity.Mend(stored.Stations.Where(IsTurned)).Done;

    private bool IsLevel => topography is { ValueKind: not JsonValueKind.String } && !topography.Boolean();

    /// <summary>The name of the section that a line belongs to.</summary>
    public string? LineOf(string? line) => areTogether ? null : line;

    public double StrikeOf(string? line) => strikes.GetValueOrDefault(LineOf(line) ?? "", (90, null)).Azimuth;

    /// <summary>The strike of a line's stations. Says where it came from, what was done to the data, and what speaks against it.</summary>
    public double Describe(List<Station> stations, LineRemarks said)
    {
        var (strike, reason) = strikes[LineOf(stations[0].Line) ?? ""];
        if (reason is not null)
        {
            said.Warn($"The job gives no earth.strike, so it is taken as {strike:g6}°, {reason}.");
        }
        else if (Strikes.Find(stations, strike) is { } found && Math.Abs(found - strike) > 2 * AlongStrike)
        {
            said.Warn($"The phase tensors suggest a strike of {found:f0}°, not {strike:g6}°.");
        }

        said.Note($"x is measured towards {(strike + 270) % 360:g6}°, at right angles to the strike.");
        if (ProfileChecks.Span(stations, strike + 90) is var spread && spread > 0.01 * ProfileChecks.Span(stations, strike))
        {
            said.Note($"The stations spread over {spread:f0} m along the strike, and are projected along it onto the section.");
        }

        if (stations.FindAll(IsTurned) is { Count: > 0 } moved)
        {
            var azimuth = (moved[0].Azimuth ?? 0) + Strikes.TurnOf(moved[0].Azimuth ?? 0, strike);
            said.Note($"At {Station.List(moved)} the tensors were turned to the strike: their x axis is at {azimuth:g6}°, "
                + $"so xy is {(IsAlong(azimuth, strike, 45) ? "TE and yx is TM" : "TM and yx is TE")}.");
        }

        if (stations.FindAll(Strikes.IsThreeDimensional) is { Count: > 0 } skewed)
        {
            said.Warn($"At {Station.List(skewed)} over a third of the phase tensors are skewed by more than 3°, which no two-dimensional "
                + "ground explains. The section may be wrong there even where it fits.");
        }

        ProfileChecks.Alongside(stations, strike).ToList().ForEach(said.Warn);
        return strike;
    }

    /// <summary>The height of a line's ground at each x.</summary>
    public Func<double, double> GroundOf(List<Station> stations, LineRemarks said)
    {
        var strike = StrikeOf(stations[0].Line);
        var known = Known(strike);
        var shapes = IsLevel || known.Length > 0 ? known : GroundReader.Elevations(stations, strike);
        var ground = new Ground(shapes, 0);

        // An earth's relief is about its own z = 0, and is raised to the stations.
        var lift = topography is null && given.Length > 0 ? GroundReader.DatumOf(ground, stations, strike) : 0;
        var origin = given.Length > 0 ? topography?.Text() ?? "the job's earth"
            : known.Length > 0 ? "the profile beside the data"
            : "the stations' elevations";
        said.Note(IsLevel ? "The ground is taken as level, as the job asks."
            : shapes.Length == 0 ? "The stations have no elevations, so the ground is taken as level."
            : $"The topography is that of {origin}, straight across each column.");
        return x => lift + ground.HeightAt(x);
    }

    private static bool IsAlong(double azimuth, double strike, double within) =>
        Math.Abs(Math.IEEERemainder(azimuth - strike, 180)) < within;

    private bool IsTurned(Station station) => turned.Contains((station.Line, station.Name));

    private (double Azimuth, string Reason) Find(List<Station> stations)
    {
        // Of a strike's two directions, that for which x grows northwards or eastwards.
        var square = Math.Round(45 + (ProfileChecks.StrikeOf(stations) + 135) % 180, 1);
        return stored.Strike is { } stated ? (stated, "as the data file states")
            : Strikes.Find(stations, square) is { } found ? (Math.Round(found), "from the phase tensors")
            : ProfileChecks.Span(stations, square) > 0 ? (square, "at right angles to the line of stations")
            : (square, "since one place makes no line");
    }

    /// <summary>The ground that is known apart from the stations; nothing if none is.</summary>
    private ReliefProfile[] Known(double strike)
    {
        var points = stored.Ground.Select(point => (X: point.Dot(Point.Direction(strike - 90)), Height: -point.Z))
            .DistinctBy(point => point.X).Order().ToList();
        return IsLevel || given.Length > 0 || points.Count == 0
            ? given
            : [new PolylineRelief(0, points.Select(point => point.X), points.Select(point => point.Height))];
    }

    private Station InFrame(Station station)
    {
        var strike = StrikeOf(station.Line);

        // A reversed dipole must be mended before its row is mixed with the other.
        var inFrame = Strikes.Turned(station, strike);
        if (!inFrame.Values.SequenceEqual(station.Values))
        {
            turned.Add((station.Line, station.Name));
            inFrame = Strikes.Turned(Polarity.Mend(station).Station, strike);
        }

        // Left to itself, a section fits only the part of a tipper that it can give.
        Tipper Across(Tipper tipper) => selection.Names("tx") is not null ? tipper : tipper with
        {
            X = IsAlong(tipper.Azimuth, strike, AlongStrike) ? null : tipper.X,
            Y = IsAlong(tipper.Azimuth + 90, strike, AlongStrike) ? null : tipper.Y,
        };
        return inFrame with
        {
            Values = inFrame.Values.RemoveAll(value => !IsOfWantedMode(value, station.AzimuthOf(value), strike)),
            Tippers = [.. inFrame.Tippers.Select(Across)],
        };
    }

    /// <summary>False for a ratio that the job leaves out by naming only the other mode.</summary>
    private bool IsOfWantedMode(SoundingValue value, double azimuth, double strike)
    {
        if (value.Component is not (ImpedanceComponent.Xy or ImpedanceComponent.Yx) || selection.Names("te") == selection.Names("tm"))
        {
            return true;
        }

        var isXy = value.Component == ImpedanceComponent.Xy;
        return selection.Names(isXy ? "xy" : "yx") == true || selection.Names(IsAlong(azimuth, strike, 45) == isXy ? "te" : "tm") == true;
    }

    /// <summary>A field table's z is as in a model. With no known ground, an E that is read above z = 0 is read on a hill.</summary>
    private MeasuredField WithHeight(MeasuredField row)
    {
        if (row is not { Height: null, X: { } x, Y: { } y, Z: { } z })
        {
            return row;
        }

        var strike = StrikeOf(row.Line);
        if ((given.Length > 0 ? given : stored.Ground.IsEmpty ? [] : Known(strike)) is not { Length: > 0 } ground)
        {
            return z < 0 && row.Sensors.Any(sensor => sensor.IsElectric) ? row with { Height = 0 } : row;
        }

        var height = -z - ground.Sum(shape => shape.HeightAt(new Point(x, y, 0).Dot(Point.Direction(strike - 90))));
        var isGrounded = Math.Abs(height) < OnGround && (height < 0 || row.Sensors.Any(sensor => sensor.IsElectric));
        return row with { Height = isGrounded ? 0 : height };
    }
}
