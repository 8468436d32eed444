using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>What is left of a patch after its elimination: a Schur complement, and a row of border for each probe.</summary>
internal readonly ref struct Rim(FrontalMatrix front, Patch patch, int[] probes)
{
    private readonly FrontalMatrix front = front;

    public ReadOnlySpan<int> Unknowns => patch.Rim;

    public int[] Probes => probes;

    public ReadOnlySpan<ComplexVector> Row(int i) => front.Row(patch.Pivots + i)[patch.Pivots..];

    public ReadOnlySpan<ComplexVector> BorderRow(int i) => front.BorderRow(i)[patch.Pivots..];
}

/// <summary>
/// Adds two halves' rims into their parent's front. The front is larger than the caches, so each entry is written just once, and
/// in runs: unknowns are numbered a patch at a time, which makes runs few.
/// </summary>
internal static class RimSum
{
    /// <summary>Writes the front for the ascending union of the rims' unknowns, and of their probes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(in Rim first, in Rim second, int[] unknowns, int[] probes, FrontalMatrix front)
    {
        var columns = CollectionsMarshal.AsSpan(Runs(unknowns, first.Unknowns, second.Unknowns));
        foreach (var run in columns)
        {
            for (var i = 0; i < run.Length; i++)
            {
                var a = run.InFirst < 0 ? default : first.Row(run.InFirst + i);
                var b = run.InSecond < 0 ? default : second.Row(run.InSecond + i);
                WriteRow(a, b, columns, front.Row(run.Start + i)[..(run.Start + i + 1)]);
            }
        }

        foreach (var run in Runs(probes, first.Probes, second.Probes))
        {
            for (var i = 0; i < run.Length; i++)
            {
                var a = run.InFirst < 0 ? default : first.BorderRow(run.InFirst + i);
                var b = run.InSecond < 0 ? default : second.BorderRow(run.InSecond + i);
                WriteRow(a, b, columns, front.BorderRow(run.Start + i)[..unknowns.Length]);
            }
        }
    }

    /// <summary>Cuts the union of two ascending lists wherever it changes which of them hold its numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Run> Runs(ReadOnlySpan<int> union, ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var runs = new List<Run>();
        for (int at = 0, i = 0, j = 0; at < union.Length; at++)
        {
            var inFirst = i < first.Length && first[i] == union[at] ? i++ : -1;
            var inSecond = j < second.Length && second[j] == union[at] ? j++ : -1;
            if (runs is [.., var last] && last.InFirst < 0 == inFirst < 0 && last.InSecond < 0 == inSecond < 0)
            {
                runs[^1] = last with { Length = last.Length + 1 };
            }
            else
            {
                runs.Add(new(at, 1, inFirst, inSecond));
            }
        }

        return runs;
    }

    /// <summary>An empty <paramref name="first"/> or <paramref name="second"/> stands for a row that the half does not have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteRow(
        ReadOnlySpan<ComplexVector> first, ReadOnlySpan<ComplexVector> second, ReadOnlySpan<Run> columns, Span<ComplexVector> row)
    {
        for (var n = 0; n < columns.Length && columns[n].Start < row.Length; n++)
        {
            var run = columns[n];
            var target = row.Slice(run.Start, Math.Min(run.Length, row.Length - run.Start));
            var a = first.IsEmpty || run.InFirst < 0 ? default : first.Slice(run.InFirst, target.Length);
            var b = second.IsEmpty || run.InSecond < 0 ? default : second.Slice(run.InSecond, target.Length);
            if (a.IsEmpty && b.IsEmpty)
            {
                target.Clear();
            }
            else if (a.IsEmpty || b.IsEmpty)
            {
                (a.IsEmpty ? b : a).CopyTo(target);
            }
            else
            {
                for (var j = 0; j < target.Length; j++)
                {
                    target[j] = a[j] + b[j];
                }
            }
        }
    }

    /// <summary>Neighbours in a union, and where they start in each of its two lists: −1 if they are not in it.</summary>
    private readonly record struct Run(int Start, int Length, int InFirst, int InSecond);
}
