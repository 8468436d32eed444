using EmCluster.Inversion.Interfaces;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>Chooses a section's cells: a column under each dipole, wider ones out to the transmitters, and padding beyond.</summary>
internal sealed class GridDesign
{
    // Away from stations and transmitters, a column is wider than theirs by this share of its distance from them, and
    // beyond half the line's length by twice that.
    private const double Widening = 0.5;

    // A transmitter's own ground is resolved to this share of its distance from the nearest station.
    private const double TransmitterShare = 1.0 / 12;

    // A dipole's static shift comes from ground much shallower than it is long.
    private const double TopRowShare = 1.0 / 8;

    // Only a cell that is small beside the skin depth, and not much wider than it is thick, can shift a whole curve. The shallowest depth
    // that the data resolve is a tenth of the least skin depth.
    private const double NarrowestInShallowest = 5, TopRowInShallowest = 2.5, TopRowInNarrowest = 0.4;

    // Each row is this many times as thick as the last. Below a depth of the line's length, only layering is left to resolve.
    private const double Thickening = 1.2, DeepThickening = 1.4;

    // Stations nearer than the first of these, in widths, share a column; ones nearer than the second share an edge.
    private const double SameColumn = 0.4, NextColumn = 1.4;

    private readonly List<(double X, Sounding Sounding)> stations;
    private readonly List<(double From, double To, double Width)> features;
    private readonly DepthRange depths;
    private readonly SectionOptions options;

    // The width of the column in which a station stands.
    private readonly double narrowest;

    /// <param name="soundings">Those with data.</param>
    /// <param name="strike">In degrees.</param>
    /// <param name="depths">Those that the data can tell apart.</param>
    /// <param name="options">Any width of the user's, and what is fixed.</param>
    public GridDesign(IEnumerable<Sounding> soundings, double strike, DepthRange depths, SectionOptions options)
    {
        this.depths = depths;
        this.options = options;
        stations = [.. soundings.Select(sounding => (X: ProfileSurvey.XOf(sounding.Station, strike), sounding)).OrderBy(stop => stop.X)];
        var dipole = stations.Select(station => DipoleOf(station.Sounding, strike)).Median();
        Width = options.CellWidth ?? UsualWidth(dipole);
        var galvanic = Math.Max(dipole, NarrowestInShallowest * depths.Shallowest);
        narrowest = galvanic < Width / 2 && stations.Exists(station => ReadsE(station.Sounding)) ? galvanic : Width;
        features = [.. stations.Select(station => (station.X, station.X, Width)).Distinct()];
        var across = Numerics.Point.Direction(strike - 90);
        var readings = stations.SelectMany(station => station.Sounding.Observations, (_, datum) => datum.Reading).OfType<Reading>();
        foreach (var own in readings.Distinct().GroupBy(reading => reading.Source))
        {
            var places = Array.ConvertAll(ProfileSurvey.LocationsOf(own.Key), at => at.OnFlatEarth.Dot(across));
            var nearest = own.Min(reading => Layered.HalfSpace.Distance(own.Key, reading.Receiver.Location.OnFlatEarth));
            features.Add((places.Min(), places.Max(), Math.Max(Width, TransmitterShare * nearest)));
        }
    }

    /// <summary>Of the columns under the stations, in m.</summary>
    public double Width { get; }

    /// <summary>About how many columns the stations need, without laying them out.</summary>
    public double LeastColumns =>
        stations.Zip(stations.Skip(1), (first, second) => Math.Min((second.X - first.X) / Width, 3)).Sum()
        + features.Sum(feature => (feature.To - feature.From) / feature.Width);

    private double Length => stations[^1].X - stations[0].X;

    /// <summary>The cells under a surface.</summary>
    public SectionGrid Grid(Func<double, double> height)
    {
        var bodies = options.FixedCells.Select(cell => (cell.FromX, cell.ToX, cell.Top, cell.Bottom)).Concat(
            from block in options.FixedBlocks
            let ground = height(Math.Clamp(stations[0].X, block.FromX, block.ToX))
            select (block.FromX, block.ToX, Top: block.Top + ground, Bottom: block.Bottom + ground)).ToList();
        var (edges, underStations) = Edges();
        var tops = Tops();
        Snap(edges, bodies.Where(body => body.ToX - body.FromX >= Width).SelectMany(body => new[] { body.FromX, body.ToX }), underStations);
        Snap(tops, bodies.SelectMany(body => new[] { body.Top, body.Bottom }), [0]);
        return new([.. edges.Select(Rounded)], [.. edges.Select(x => Rounded(height(Rounded(x))))], [.. tops.Select(Rounded)]);
    }

    private static bool ReadsE(Sounding sounding) =>
        sounding.Observations.Any(datum => datum.Ratio is not null || datum.Field < FieldComponent.MagneticX);

    /// <summary>The length of a station's dipole across the strike.</summary>
    private static double DipoleOf(Sounding sounding, double strike) => sounding.Observations[0].Reading?.Receiver is { } receiver
        ? receiver.Length * Math.Abs(double.SinPi((receiver.Azimuth - strike) / 180))
        : sounding.Station.Length ?? 0;

    /// <summary>Moves the nearest free line onto each wanted place that lies among the lines.</summary>
    private static void Snap(List<double> lines, IEnumerable<double> places, HashSet<double> kept)
    {
        foreach (var place in places.Where(place => place > lines[0] && place < lines[^1]))
        {
            var nearest = Enumerable.Range(0, lines.Count).MinBy(i => Math.Abs(lines[i] - place));
            if (!kept.Contains(lines[nearest]))
            {
                lines[nearest] = place;
                kept.Add(place);
            }
        }
    }

    /// <summary>To a thousandth of the finest cell or so, which tables then hold exactly.</summary>
    private double Rounded(double length) =>
        Math.Round(length, Math.Clamp(3 - (int)Math.Log10(Math.Min(Width, 10 * depths.Shallowest)), 0, 9)) + 0;

    /// <summary>A dipole's length across the strike, if the dipoles nearly touch; else half the spacing, for a column between.</summary>
    private double UsualWidth(double dipole)
    {
        // Interleaved lines would make the median gap far smaller than anything that the stations resolve.
        var spacing = Math.Max(ProfileSurvey.SpacingOf(stations.Select(station => station.X)), Length / (2 * stations.Count));
        if (!stations.Exists(station => ReadsE(station.Sounding)))
        {
            // H is smooth over the sensor's height.
            var height = stations.Select(station => -station.Sounding.Observations[0].Reading?.Receiver.Location.Z ?? 0).Median();
            return Math.Max(spacing, 1.5 * height) is > 0 and var width ? width : depths.Shallowest / TopRowShare;
        }

        return spacing == 0 ? Math.Max(dipole, depths.Shallowest / TopRowShare)
            : dipole > spacing / 2 ? Math.Min(dipole, spacing)
            : spacing / 2;
    }

    /// <summary>All edges, and those of them that keep stations which read E in the middle of their columns.</summary>
    private (List<double> Edges, HashSet<double> UnderStations) Edges()
    {
        List<(double From, double To)> huddles = [];
        foreach (var (x, _) in stations.Where((station, i) => ReadsE(station.Sounding) || i == 0 || i == stations.Count - 1))
        {
            if (huddles.Count > 0 && x - huddles[^1].From < SameColumn * narrowest)
            {
                huddles[^1] = (huddles[^1].From, x);
            }
            else
            {
                huddles.Add((x, x));
            }
        }

        double Side(int huddle, int side) => (huddles[huddle].From + huddles[huddle].To + side * narrowest) / 2;
        List<double> anchors = [Side(0, -1)];
        for (var i = 1; i < huddles.Count; i++)
        {
            var areNeighbours = Side(i, 0) - Side(i - 1, 0) < NextColumn * narrowest;
            anchors.AddRange(areNeighbours ? [(huddles[i - 1].To + huddles[i].From) / 2] : [Side(i - 1, 1), Side(i, -1)]);
        }

        anchors.Add(Side(huddles.Count - 1, 1));
        var padding = Math.Max(depths.Deepest, 3 * Width);
        double[] stops = [features.Min(own => own.From) - padding, .. anchors, features.Max(own => own.To) + padding];
        return ([stops[0], .. stops.Zip(stops.Skip(1)).SelectMany(gap => Divide(gap.First, gap.Second))], [.. anchors]);
    }

    /// <summary>The edges after one place up to another, spaced as the wanted widths are.</summary>
    private IEnumerable<double> Divide(double from, double to)
    {
        const int SamplesInColumn = 8;
        double Margin(double distance) => Widening * (Math.Max(0, distance) + Math.Max(0, distance - Math.Max(Length / 2, 4 * Width)));
        double Wanted(double x) => features.Min(own => own.Width + Margin(Math.Max(own.From - x, x - own.To)));
        List<double> samples = [from];
        while (samples[^1] < to)
        {
            samples.Add(samples[^1] + Wanted(samples[^1]) / SamplesInColumn);
        }

        var steps = samples.Count - 1 - (samples[^1] - to) / (samples[^1] - samples[^2]);
        var count = Math.Max(1, (int)Math.Round(steps / SamplesInColumn));
        return Enumerable.Range(1, count - 1).Select(i => steps * i / count)
            .Select(at => double.Lerp(samples[(int)at], samples[(int)at + 1], at % 1)).Append(to);
    }

    private List<double> Tops()
    {
        var thickness = Math.Min(Math.Min(TopRowShare * Width, TopRowInNarrowest * narrowest), TopRowInShallowest * depths.Shallowest);
        List<double> tops = [0];
        while (tops.Count < 3 || tops[^1] < depths.Deepest)
        {
            tops.Add(tops[^1] + thickness);
            thickness *= tops[^1] < Math.Max(Length, 4 * Width) ? Thickening : DeepThickening;
        }

        return tops;
    }
}
