using System.CommandLine;
using EmCluster.Client;

namespace EmCluster.Cli;

/// <summary><c>--server</c>, and the client for it.</summary>
internal sealed class ServerOption(Command command, string description)
{
    private readonly Setting urls = Setting.Add(command, "--server", "URLS", $"{description} Several, comma-separated, are tried in turn.");
    private readonly Setting patience = Setting.Add(command, "--patience", "S", "How long to wait out an outage; 300 by default.");

    /// <summary>The key comes only from the environment, since other users of a machine can see a flag.</summary>
    public static string? ApiKey => Environment.GetEnvironmentVariable("EMCLUSTER_API_KEY")?.Trim() switch
    {
        null or "" => null,
        var key when key.All(letter => letter is >= ' ' and <= '~') => key,
        _ => throw new InputException(
            "EMCLUSTER_API_KEY", "it cannot be sent in an HTTP header", "Use ASCII letters, digits and punctuation"),
    };

    public bool IsGiven(ParseResult parsed) => urls.Text(parsed) is not null;

    public JobClient Connect(ParseResult parsed)
    {
        var servers = urls.List(parsed, ParseUrl, "Give URLs such as http://127.0.0.1:8080")
            ?? throw new InputException("--server", "it is missing", "Give the cluster's URL, or set EMCLUSTER_SERVER");
        var seconds = patience.Number(parsed, 0, 1e6);
        var client = JobClient.OverHttp(servers, ApiKey);
        client.Waiting = cause => Terminal.Note($"Waiting for the cluster. {cause}");
        if (seconds is not null)
        {
            client.Patience = TimeSpan.FromSeconds(seconds.Value);
        }

        return client;
    }

    public static Uri? ParseUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
}
