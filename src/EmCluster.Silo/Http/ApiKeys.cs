using System.Security.Cryptography;
using System.Text;
using EmCluster.Silo.Service;

namespace EmCluster.Silo.Http;

/// <summary>The keys that open a server: the main one, which sees all jobs, and named ones, which see their own.</summary>
internal sealed class ApiKeys
{
    private const string Variable = "EMCLUSTER_API_KEYS";
    private const int LongestName = 64;

    // Digests are compared, so that the time taken tells nothing of a key, not even its length.
    private readonly List<(byte[] Digest, Caller Holder)> keys = [];

    /// <summary>Refuses entries that are malformed or share a key.</summary>
    /// <param name="main">The main key.</param>
    /// <param name="named">NAME=KEY, between commas or lines. A name may have several keys, so that one can replace another.</param>
    public ApiKeys(string? main, string? named = null)
    {
        if (main is not null)
        {
            keys.Add((Digest(main), Caller.Operator));
        }

        var entries = named?.Split([',', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (var (index, entry) in entries.Index())
        {
            // No message shows an entry, since it holds a secret.
            if (entry.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var key] || !IsName(name) || !IsKey(key))
            {
                throw new InputException(
                    Variable,
                    $"entry {index + 1} is not NAME=KEY",
                    "Give a name of ASCII letters, digits, '.', '_' or '-', and a key in ASCII");
            }

            if (HolderOf(Encoding.UTF8.GetBytes(key)) is not null)
            {
                throw new InputException(Variable, $"entry {index + 1} has the key of another", "Give each a key of its own");
            }

            keys.Add((Digest(key), new(name)));
        }
    }

    public bool IsEmpty => keys.Count == 0;

    /// <summary>Null for an unknown key.</summary>
    public Caller? HolderOf(ReadOnlySpan<byte> key)
    {
        var digest = SHA256.HashData(key);
        return keys.FindLast(known => CryptographicOperations.FixedTimeEquals(known.Digest, digest)).Holder;
    }

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static bool IsName(string name) =>
        name.Length is > 0 and <= LongestName && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-');

    private static bool IsKey(string key) => key != "" && key.All(letter => letter is >= ' ' and <= '~');
}
