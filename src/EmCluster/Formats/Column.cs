namespace EmCluster.Formats;

/// <summary>A column that a reader looks for. Case, blanks, punctuation and a unit do not matter in a header.</summary>
/// <param name="name">Our own name for it.</param>
/// <param name="quantity">What it holds, and so which units its header may state.</param>
/// <param name="aliases">Other names, the likeliest first.</param>
internal sealed class Column(string name, Quantity quantity, params string[] aliases)
{
    public string Name => name;

    public Quantity Quantity => quantity;

    /// <summary>The name and the aliases, as <see cref="Key"/> spells them.</summary>
    public string[] Keys { get; } = [.. aliases.Prepend(name).Select(alias => Key(alias))];

    /// <summary>The letters, digits and per-cent signs of a name, in lower case.</summary>
    public static string Key(ReadOnlySpan<char> text)
    {
        Span<char> key = stackalloc char[64];
        var length = 0;
        foreach (var letter in text)
        {
            if (length < key.Length && (char.IsLetterOrDigit(letter) || letter == '%'))
            {
                key[length++] = char.ToLowerInvariant(letter);
            }
        }

        return new(key[..length]);
    }
}
