using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Testing;

/// <summary>Takes a job through its rounds on the calling thread, so that a kind of job can be tested without a silo.</summary>
internal sealed class JobRun : IPieces, IResultFiles
{
    private readonly Dictionary<(int Round, int Group), byte[]> pieces = [];
    private readonly Dictionary<string, MemoryStream> files = [];

    /// <summary>Keeps the result files, unless it is told where else they go.</summary>
    public JobRun(Job job, IResultFiles? elsewhere = null)
    {
        var round = job.FirstRound();
        while (true)
        {
            for (var group = 0; group < round.Blocks.Length; group++)
            {
                var shares = Enumerable.Range(0, round.Blocks[group])
                    .Select(block => job.Compute(round, group, block, this, CancellationToken.None));
                pieces[(round.Number, group)] = job.Combine(round, group, [.. shares]);
            }

            Blocks += round.Blocks.Sum();
            if (job.NextRound(round, this, CancellationToken.None) is not { } next)
            {
                break;
            }

            round = next;
        }

        Outcome = job.Write(round, this, elsewhere ?? this, CancellationToken.None);
    }

    /// <summary>Puts the warnings of the job's files first, as a silo does.</summary>
    public JobRun(JobPackage package)
        : this(package.Job) => Outcome = Outcome with { Warnings = [.. package.FileWarnings, .. Outcome.Warnings] };

    public JobOutcome Outcome { get; }

    public int Blocks { get; }

    public IReadOnlyCollection<string> FileNames => files.Keys;

    public static JobRun Of(string json, params (string Name, string Text)[] inputs) => new(Package(json, inputs));

    public static JobRun OfFile(string path) => new(JobPackage.FromFile(path));

    public static Job Read(string json, params (string Name, string Text)[] inputs) => Package(json, inputs).Job;

    public static JobPackage Package(string json, params (string Name, string Text)[] inputs) =>
        JobPackage.FromUploads(Text("job.json", json), [.. inputs.Select(input => Text(input.Name, input.Text))]);

    public byte[] Bytes(string name) => files[name].ToArray();

    public string Text(string name) => Encoding.UTF8.GetString(Bytes(name));

    /// <summary>The rows, by column name, of a result table that has no quoted cell.</summary>
    public IReadOnlyList<Dictionary<string, string>> Table(string name)
    {
        var lines = Text(name).Split("\r\n", StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    byte[] IPieces.Read(int round, int group) => pieces[(round, group)];

    Stream IResultFiles.Create(string name) => files[name] = new MemoryStream();

    private static InputFile Text(string name, string text) => InputFile.FromBytes(name, Encoding.UTF8.GetBytes(text));
}
