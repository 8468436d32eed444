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

    /// <summary>What to add to H, in nT, where a file gives H and D.</summary>
    public double? Baseline { get; init; }

    /// <summary>Whether the job gives the position, so that the file's does not matter.</summary>
    public bool IsPlaced { get; init; }
}

/// <summary>A file of one station's samples, of which only the top has been read. Times are in s from 1970, UTC.</summary>
internal sealed class MagnetogramFile
{
    public const string MagneticAxes = "may have its x along magnetic north. Give its \"azimuth\" to make the axes geographic.";

    private const int RowsToJudge = 64;

    /// <summary>Takes the start and the sampling interval from the first rows of <paramref name="samples"/>.</summary>
    public MagnetogramFile(string name, Station station, IEnumerable<MagneticSample> samples, IEnumerable<string?> warnings)
    {
        Name = name;
        Station = station;
        Samples = samples;
        Warnings = [.. warnings.OfType<string>()];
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

    /// <summary>What had to be assumed, each as the rest of a sentence that starts with the station's name.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public double Start { get; }

    /// <summary>Null if there is only one sample.</summary>
    public double? Interval { get; }

    /// <summary>The records in an IAGA-2002 file, a table, or a zip archive of those, telling which by its content.</summary>
    public static List<MagnetogramFile> Open(InputFile file, SeriesHints hints)
    {
        if (!ZipMembers.IsZip(file))
        {
            return OpenText(file, hints);
        }

        List<MagnetogramFile> records = [];
        foreach (var member in ZipMembers.Of(file))
        {
            try
            {
                records.AddRange(member.ReadTop(2) is [0x1F, 0x8B]
                    ? throw new InputException(member.Name, "it is an archive within an archive", "Unpack the outer one")
                    : OpenText(member, hints));
            }
            catch (InputException fault) when (fault.Place == member.Name && IsDocument(member.Name))
            {
                file.Warn($"{member.Name} was passed over: {fault.Cause}.");
            }
        }

        return records.Count > 0 ? records
            : throw new InputException(file.Name, "it holds no magnetogram", "Give IAGA-2002 files, or tables");
    }

    /// <summary>A clause of <see cref="Geography"/> as one of <see cref="Warnings"/>.</summary>
    public static string PlaceDoubt(string clause) =>
        $"has a doubtful position: {clause}. Give its \"latitude\" and \"longitude\" in the job.";

    /// <summary>A sample from components along an azimuth, in degrees, and 90° east of it.</summary>
    public static MagneticSample Turned(double time, double along, double across, double down, double azimuth)
    {
        var (sin, cos) = double.SinCosPi(azimuth / 180);
        return new(time, along * cos - across * sin, along * sin + across * cos, down);
    }

    /// <summary>
    /// A value as it is written; NaN for the codes of a gap and of a channel that was not recorded, and for other programs' fillers.
    /// </summary>
    public static double Recorded(double value) =>
        Math.Floor(Math.Abs(value)) is 88888 or 99999 or 999999 || Fillers.IsSureMark(value) ? double.NaN : value;

    private static List<MagnetogramFile> OpenText(InputFile file, SeriesHints hints) =>
        IagaReader.TryOpen(file, hints) is { } record ? [record] : SeriesTable.Open(file, hints);

    /// <summary>Downloads come with their conditions of use.</summary>
    private static bool IsDocument(string name) => Path.GetExtension(name).ToLowerInvariant() is "" or ".txt" or ".md" or ".pdf" or ".html";
}
