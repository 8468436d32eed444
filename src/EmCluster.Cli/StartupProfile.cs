using System.Runtime;

namespace EmCluster.Cli;

/// <summary>
/// Most of a short run goes into compiling code, on one core. With a list of the methods that the last run needed, the runtime
/// compiles them ahead on another. Writing has a list of its own, since it leaves a core idle and computing does not. The lists
/// are kept beside the program, if that can be written to.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly Lock gate = new();
    private string? list;
    private bool complete;

    public StartupProfile() => Begin("compute", keepLast: false);

    public void StartWriting()
    {
        lock (gate)
        {
            // A run that has been stopped may still reach its writing.
            if (list is not null)
            {
                Begin("write", keepLast: true);
            }
        }
    }

    /// <summary>Marks this run as one that is worth learning from.</summary>
    public void Complete() => complete = true;

    public void Dispose()
    {
        lock (gate)
        {
            Begin(stage: null, keepLast: complete);
        }
    }

    // The runtime rewrites its file in place, so each process has a copy, lest it read another's half-written one.
    private static string Own(string list) => $"{list}.{Environment.ProcessId}";

    private void Begin(string? stage, bool keepLast)
    {
        (var last, list) = (list, stage is null ? null : Path.Combine(AppContext.BaseDirectory, $"{stage}.jitprofile"));
        try
        {
            if (last is not null)
            {
                ProfileOptimization.StartProfile(null);
                if (keepLast)
                {
                    File.Move(Own(last), last, overwrite: true);
                }

                File.Delete(Own(last));
            }

            if (list is not null)
            {
                if (File.Exists(list))
                {
                    File.Copy(list, Own(list), overwrite: true);
                }

                ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
                ProfileOptimization.StartProfile(Path.GetFileName(Own(list)));
                File.Delete(Own(list));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run is only slower for it.
        }
    }
}
