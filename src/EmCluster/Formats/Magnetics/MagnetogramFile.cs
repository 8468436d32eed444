using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>What a job may say of a magnetogram beside its path. Null leaves it to the file.</summary>
internal sealed record SeriesHints
{
    public string? Station { get; init; }

    /// <summary>In s, for a table with no times.</summary>
    public double? Interval { get; init; }

    /// <summary>The time of such a table's first row.</summary>
    public double Start { get; init; }

    /// <summary>The columns of a table with no header, in order.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The direction of the file's x, or of its H, in degrees east of north.</summary>
    public double? Azimuth { get; init; }
}

/// <summary>A file of one station's samples, of which only the top has been read. Times are in s from 1970, UTC.</summary>
internal sealed class MagnetogramFile
{
    private const int RowsToJudge = 64;

    /// <summary>Takes the start and the sampling interval from the first rows of <paramref name="samples"/>.</summary>
    public MagnetogramFile(string name, Station station, IEnumerable<MagneticSample> samples, string? warning)
    {
        (Name, Station, Samples, Warning) = (name, station, samples, warning);
        var times = samples.Take(RowsToJudge).Select(sample => sample.Time).Distinct().ToList();
        Start = times.Count > 0 ? times[0] : throw new InputException(name, "it has no samples", "Leave it out, or add the data");
        var steps = times.Zip(times.Skip(1), (a, b) => Math.Round(b - a, 6)).Order().ToList();
        Interval = steps.Count == 0 ? null : steps[(steps.Count - 1) / 2] is >= 1e-4 and <= 1e6 and var step ? step
            : throw new InputException(name, "its samples are not from 0.0001 to 1,000,000 s apart", "Check the times and their unit");
    }

    public string Name { get; }

    /// <summary>The station's name and position.</summary>
    public Station Station { get; }

    /// <summary>
    /// The samples, in geographic axes where the file allows. Each pass reads the file again, and may find a fault in it.
    /// </summary>
    public IEnumerable<MagneticSample> Samples { get; }

    /// <summary>What had to be assumed, as the rest of a sentence that starts with the station's name.</summary>
    public string? Warning { get; }

    public double Start { get; }

    /// <summary>Null if there is only one sample.</summary>
    public double? Interval { get; }

    /// <summary>Opens an IAGA-2002 file or a table, telling which by its content.</summary>
    public static MagnetogramFile Open(InputFile file, SeriesHints hints) =>
        IagaReader.TryOpen(file, hints) ?? SeriesTable.Open(file, hints);

    /// <summary>A sample from components along an azimuth, in degrees, and 90° east of it.</summary>
    public static MagneticSample Turned(double time, double along, double across, double down, double azimuth)
    {
        var (sin, cos) = double.SinCosPi(azimuth / 180);
        return new(time, along * cos - across * sin, along * sin + across * cos, down);
    }

    /// <summary>A value in nT or minutes of arc; NaN for the codes of a gap and of a channel that was not recorded.</summary>
    public static double Recorded(double value) => Math.Floor(Math.Abs(value)) is 88888 or 99999 or 999999 ? double.NaN : value;
}
