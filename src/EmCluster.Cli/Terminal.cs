namespace EmCluster.Cli;

/// <summary>Messages for the user, which go to stderr so that stdout holds only what a script would read.</summary>
internal static class Terminal
{
    public static void Note(string message) => Console.Error.WriteLine(Printable(message));

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    public static int Fail(string message, int status)
    {
        Note($"error: {message}");
        return status;
    }

    /// <summary>A name from a job or a data file cannot then send the terminal a command.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\r' or '\t') ? '\uFFFD' : letter));
}
