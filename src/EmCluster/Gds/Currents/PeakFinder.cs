using System.Numerics;

namespace EmCluster.Gds;

/// <summary>Gathers the cells of a model into concentrations of current.</summary>
internal static class PeakFinder
{
    private const double FaintCell = 0.02, FaintGroup = 0.05;

    /// <summary>The peaks, largest first, and the share of Σ|I| that lies in side and bottom cells.</summary>
    public static (CurrentPeak[] Peaks, double EdgeShare) Find(CurrentRegion region, Complex[] currents)
    {
        List<(int Cell, double Size)> live = [];
        for (var cell = 0; cell < currents.Length; cell++)
        {
            if (currents[cell] != 0)
            {
                live.Add((cell, currents[cell].Magnitude));
            }
        }

        if (live.Count == 0)
        {
            return ([], 0);
        }

        var (total, strongest) = (live.Sum(entry => entry.Size), live.Max(entry => entry.Size));
        var peaks =
            from cells in Groups(region, live.FindAll(entry => entry.Size > FaintCell * strongest))
            let size = cells.Sum(entry => entry.Size)
            where size >= FaintGroup * total
            select new CurrentPeak(
                cells.Sum(entry => entry.Size * region.Centre(entry.Cell).X) / size,
                cells.Sum(entry => entry.Size * region.Centre(entry.Cell).Z) / size,
                cells.Aggregate(Complex.Zero, (sum, entry) => sum + currents[entry.Cell]));
        return (
            [.. peaks.OrderByDescending(peak => peak.Current.Magnitude)],
            live.Where(entry => region.IsAtSideOrBottom(entry.Cell)).Sum(entry => entry.Size) / total);
    }

    private static IEnumerable<List<(int Cell, double Size)>> Groups(CurrentRegion region, List<(int Cell, double Size)> left)
    {
        while (left.Count > 0)
        {
            List<(int Cell, double Size)> members = [left[0]];
            left.RemoveAt(0);
            for (var next = 0; next < members.Count; next++)
            {
                var cell = members[next].Cell;
                members.AddRange(left.FindAll(entry => AreJoined(region, cell, entry.Cell)));
                left.RemoveAll(entry => AreJoined(region, cell, entry.Cell));
            }

            yield return members;
        }
    }

    /// <summary>Whether two cells touch, or lie closer than half the shallower one's depth, which the data cannot resolve.</summary>
    private static bool AreJoined(CurrentRegion region, int a, int b)
    {
        var (across, down) = (Math.Abs(a % region.Columns - b % region.Columns), Math.Abs(a / region.Columns - b / region.Columns));
        return Math.Max(across, down) <= 1
            || double.Hypot(across * region.CellWidth, down * region.CellHeight) < region.Centre(Math.Min(a, b)).Z / 2;
    }
}
