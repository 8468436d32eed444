using System.Runtime;

namespace EmCluster.Cli;

/// <summary>
/// Most of a short run goes into compiling code, on one core. With a list of the methods that the last run needed, the runtime
/// compiles them ahead on another. The list is kept beside the program, if that can be written to.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private static readonly string Shared = Path.Combine(AppContext.BaseDirectory, "run.jitprofile");

    // The runtime rewrites its file in place, so each process has a copy, lest it read another's half-written one.
    private static readonly string Own = $"{Shared}.{Environment.ProcessId}";

    private bool complete;

    public StartupProfile() => IfPossible(() =>
    {
        if (File.Exists(Shared))
        {
            File.Copy(Shared, Own, overwrite: true);
        }

        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(Own));
        File.Delete(Own);
    });

    /// <summary>Marks this run as one that is worth learning from.</summary>
    public void Complete() => complete = true;

    public void Dispose() => IfPossible(() =>
    {
        ProfileOptimization.StartProfile(null);
        if (complete)
        {
            File.Move(Own, Shared, overwrite: true);
        }

        File.Delete(Own);
    });

    private static void IfPossible(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run is only slower for it.
        }
    }
}
