namespace EmCluster.Jobs;

/// <summary>One value of a job's <c>kind</c>.</summary>
internal abstract class JobKind
{
    public static IReadOnlyList<JobKind> All { get; } =
    [
        .. typeof(JobKind).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(JobKind)))
            .Select(type => (JobKind)Activator.CreateInstance(type)!)
            .OrderBy(kind => kind.Name, StringComparer.Ordinal),
    ];

    public abstract string Name { get; }

    /// <summary>The kind's top-level keys, beside those that every job has.</summary>
    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>Reads and checks the job and every file that it names, or throws <see cref="InputException"/>.</summary>
    public abstract Job Read(JobNode root);
}
