using EmCluster.Jobs.Analyze;
using EmCluster.Jobs.GdsCurrents;
using EmCluster.Jobs.GdsTransfer;
using EmCluster.Jobs.Invert;
using EmCluster.Jobs.Simulate;

namespace EmCluster.Jobs;

/// <summary>One value of a job's <c>kind</c>.</summary>
internal abstract class JobKind
{
    public static IReadOnlyList<JobKind> All { get; } =
        [new SimulateKind(), new InvertKind(), new AnalyzeKind(), new TransferKind(), new CurrentsKind()];

    public abstract string Name { get; }

    /// <summary>The kind's top-level keys, beside those that every job has.</summary>
    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>Reads and checks the job and every file that it names, or throws <see cref="InputException"/>.</summary>
    public abstract Job Read(JobNode root);
}
