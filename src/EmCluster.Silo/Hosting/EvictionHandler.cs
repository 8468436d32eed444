namespace EmCluster.Silo.Hosting;

/// <summary>Ends a node that the cluster has declared dead with one line, where Orleans would dump its stack and its memory.</summary>
internal sealed class EvictionHandler : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        var cause = $"{context} {exception?.Message}".Trim().ReplaceLineEndings(" ");
        Console.Error.WriteLine($"error: This node has left the cluster, and must be started again. {cause}");
        Environment.Exit(1);
    }
}
