using System.Runtime;

namespace EmCluster.Cli;

/// <summary>
/// Most of a short run goes into compiling code, on one core. With a list of the methods that the last run needed, the runtime
/// compiles them ahead on another. Writing has a list of its own, since it leaves a core idle and computing does not. The lists
/// are kept beside the program, if that can be written to.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly List<string> lists = [];
    private readonly Lock gate = new();
    private bool complete;
    private bool ended;

    public StartupProfile() => Start("compute");

    public void StartWriting() => Start("write");

    /// <summary>Marks this run as one that is worth learning from.</summary>
    public void Complete() => complete = true;

    public void Dispose() => IfPossible(() =>
    {
        ended = true;
        ProfileOptimization.StartProfile(null);
        foreach (var list in lists)
        {
            if (complete)
            {
                File.Move(Own(list), list, overwrite: true);
            }

            File.Delete(Own(list));
        }
    });

    // The runtime rewrites its file in place, so each process has a copy, lest it read another's half-written one.
    private static string Own(string list) => $"{list}.{Environment.ProcessId}";

    private void IfPossible(Action action)
    {
        try
        {
            // A run that is stopped may still reach its writing.
            lock (gate)
            {
                if (!ended)
                {
                    action();
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run is only slower for it.
        }
    }

    private void Start(string stage) => IfPossible(() =>
    {
        var list = Path.Combine(AppContext.BaseDirectory, $"{stage}.jitprofile");
        lists.Add(list);
        if (File.Exists(list))
        {
            File.Copy(list, Own(list), overwrite: true);
        }

        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(Own(list)));
        File.Delete(Own(list));
    });
}
