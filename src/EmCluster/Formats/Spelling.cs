namespace EmCluster.Formats;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 64, MostListed = 30;

    /// <summary>A mend that names the known word that is near, or else all of them.</summary>
    public static string Suggest(string word, ReadOnlySpan<string> known) => Suggest(word, known, _ => "Use");

    /// <summary>The same for a job's key, whose nearest is named however far it is.</summary>
    public static string SuggestKey(string key, ReadOnlySpan<string> known) =>
        Suggest(key, known, nearest => $"The nearest is \"{nearest}\"; use");

    /// <summary>A warning if names differ only in case, width or a final full stop, which splits one.</summary>
    public static IEnumerable<string> LookAlikes(string fileName, IEnumerable<string?> names) => names.OfType<string>().Distinct()
        .GroupBy(name => Narrow(name).TrimEnd('.'), StringComparer.OrdinalIgnoreCase).Where(alike => alike.Skip(1).Any()).Take(1)
        .Select(alike => $"In {fileName} {TableReader.Quote(alike.First())} and {TableReader.Quote(alike.Last())} were taken as "
            + "different names. If they are one, spell it one way.");

    private static string Suggest(string word, ReadOnlySpan<string> known, Func<string, string> opening)
    {
        if (known.IsEmpty)
        {
            return "Remove it";
        }

        var typed = word[..Math.Min(word.Length, LongestWord)].Trim().ToUpperInvariant();
        var words = known.ToArray().Distinct().ToList();
        var (nearest, distance) = words.Select(other => (other, Distance(typed, other.ToUpperInvariant()))).MinBy(pair => pair.Item2);
        return distance <= Math.Max(1, nearest.Length / 3)
            ? $"Did you mean \"{nearest}\"?"
            : $"{opening(nearest)} one of {string.Join(", ", words.Take(MostListed))}"
                + (words.Count > MostListed ? $" and {words.Count - MostListed:n0} more" : "");
    }

    /// <summary>East Asian keyboards have a full-width twin of each ASCII letter.</summary>
    private static string Narrow(string name) => !name.AsSpan().ContainsAnyInRange('！', '～') ? name
        : string.Concat(name.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter));

    /// <summary>The edit distance, with a swap of neighbours as one edit.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
