using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace EmCluster.Testing;

/// <summary>
/// Feeds a reader seeded mutations of a good file. It must return or throw an <see cref="InputException"/>, without hanging or
/// running away with memory. EMCLUSTER_FUZZ_ROUNDS sets the number of mutations, for a long run.
/// </summary>
internal static partial class Fuzzer
{
    private const long MostBytesAllocated = 200 << 20;

    private static readonly string[] Numbers =
        "0 -0 -1 90 1e308 -1e308 1e-320 1e99 1e29 1e-29 1e32 NaN Infinity 2147483648 99999999999999999999 1,234 * ".Split(' ');

    private static readonly string[] Marks = [.. "\"',;\t \n\r\0=:-%#$\\><&([{\uFEFF\u00A0\u2028".Select(mark => $"{mark}"), "//"];

    private static int Rounds =>
        int.Parse(Environment.GetEnvironmentVariable("EMCLUSTER_FUZZ_ROUNDS") ?? "300", CultureInfo.InvariantCulture);

    public static void Run(string sample, Action<byte[]> read)
    {
        read(Encoding.UTF8.GetBytes(sample));
        var refused = Enumerable.Range(0, Rounds).Count(seed => IsRefused(Mutate(sample, new(seed)), read, seed));

        // Otherwise the mutations never reached the reader's checks, or never got past the first.
        Assert.InRange(refused, 1, Rounds - 1);
    }

    private static bool IsRefused(byte[] bytes, Action<byte[]> read, int seed)
    {
        var attempt = Task.Run(() =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => read(bytes));
            return (Error: error, Allocated: GC.GetAllocatedBytesForCurrentThread() - before);
        });
        var fault = !attempt.Wait(TimeSpan.FromMinutes(1)) ? "it hangs"
            : attempt.Result.Error is not (null or InputException) ? attempt.Result.Error.ToString()
            : attempt.Result.Allocated > MostBytesAllocated ? $"it allocates {attempt.Result.Allocated >> 20} MB"
            : null;
        Assert.True(
            fault is null,
            fault is null ? null : $"Seed {seed}: {fault}\n{Encoding.UTF8.GetString(bytes.AsSpan(0, Math.Min(bytes.Length, 3000)))}");
        return attempt.Result.Error is not null;
    }

    private static byte[] Mutate(string text, Random random)
    {
        for (var count = random.Next(1, 5); count > 0; count--)
        {
            text = MutateOnce(text, random);
        }

        var bytes = (random.Next(20) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
        if (random.Next(10) == 0 && bytes.Length > 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return bytes;
    }

    private static string MutateOnce(string text, Random random)
    {
        T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
        var at = random.Next(text.Length + 1);
        var length = random.Next(Math.Min(text.Length - at, 20) + 1);
        var lines = text.Split('\n').ToList();
        return random.Next(12) switch
        {
            0 => text[..at],
            1 => text.Remove(at, length),
            2 or 3 => text.Insert(at, Any(Marks)),
            4 => text.Insert(at, string.Concat(Enumerable.Repeat(text.Substring(at, length), 500))),
            5 => string.Join('\n', lines.Where(_ => random.Next(lines.Count) > 1)),
            6 => text.Insert(text.IndexOf('\n', at) + 1, Any(lines) + "\n"),
            _ => Number().Matches(text) is { Count: > 0 } found && Any<Match>(found) is var number
                ? text.Remove(number.Index, number.Length).Insert(number.Index, Any(Numbers))
                : text,
        };
    }

    [GeneratedRegex("-?[0-9][0-9.]*([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
