using System.Text.Json;

namespace EmCluster.Client;

/// <summary>The files that a summary names: its run's results, and the hashes of its inputs by bare name.</summary>
internal sealed record ResultListing(IReadOnlyList<string> Files, ILookup<string, string> InputHashes)
{
    private static readonly ResultListing Empty = new([], Array.Empty<string>().ToLookup(name => name));

    public static ResultListing Of(string summary)
    {
        using var stream = File.Exists(summary) ? File.OpenRead(summary) : null;
        return stream is null ? Empty : Read(stream);
    }

    public static ResultListing Read(Stream summary)
    {
        try
        {
            using var json = JsonDocument.Parse(summary);
            var root = json.RootElement;
            return new(
                [.. root.GetProperty("files").EnumerateArray().Select(name => name.GetString() ?? "").Where(ResultFolder.IsPlainName)],
                root.GetProperty("inputs").EnumerateArray().ToLookup(
                    input => Path.GetFileName(input.GetProperty("name").GetString() ?? ""),
                    input => input.GetProperty("sha256").GetString() ?? ""));
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // Some other program's summary.json.
            return Empty;
        }
    }
}
