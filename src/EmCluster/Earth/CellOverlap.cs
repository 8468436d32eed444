namespace EmCluster.Earth;

/// <summary>Finds cells that overlap, by a sweep across the strike that keeps the cells of one column in order of depth.</summary>
internal static class CellOverlap
{
    /// <summary>Edges that were worked out in two ways differ by rounding. An overlap of less than this, in m, is none.</summary>
    private const double Rounding = 1e-6;

    /// <summary>The indices of two cells that overlap, the lesser first; null if none do.</summary>
    public static (int First, int Second)? Find(IReadOnlyList<EarthCell> cells)
    {
        var across = cells.Select(cell => Shrunk(cell.FromX, cell.ToX)).ToArray();
        var down = cells.Select(cell => Shrunk(cell.Top, cell.Bottom)).ToArray();

        // The column's cells never overlap, so they are ordered; a newcomer that overlaps one compares equal to it.
        var column = new SortedSet<int>(Comparer<int>.Create((a, b) => down[a].To < down[b].From ? -1 : down[b].To < down[a].From ? 1 : 0));
        var ending = new PriorityQueue<int, double>();
        foreach (var cell in Enumerable.Range(0, cells.Count).OrderBy(index => across[index].From))
        {
            while (ending.TryPeek(out _, out var end) && end < across[cell].From)
            {
                column.Remove(ending.Dequeue());
            }

            if (column.TryGetValue(cell, out var other))
            {
                return (Math.Min(cell, other), Math.Max(cell, other));
            }

            column.Add(cell);
            ending.Enqueue(cell, across[cell].To);
        }

        return null;
    }

    private static (double From, double To) Shrunk(double from, double to)
    {
        var margin = Math.Min(Rounding / 2, (to - from) / 4);
        return (Math.BitIncrement(from + margin), Math.Max(Math.BitIncrement(from + margin), to - margin));
    }
}
