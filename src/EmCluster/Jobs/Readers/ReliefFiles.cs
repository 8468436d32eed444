using EmCluster.Earth;
using EmCluster.Formats;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads relief from the files that a job names.</summary>
internal static class ReliefFiles
{
    private static readonly Column X = new("x", Quantity.Length, "distance", "position", "offset", "chainage");

    /// <summary>A table of x and height, its rows in any order.</summary>
    public static PolylineRelief Profile(InputFile file, int interfaceNumber)
    {
        Column[] columns = [X, GridReader.Height];
        var table = TableReader.Open(file, columns, withoutHeader: columns).Require(columns);
        var points = new SortedDictionary<double, double>();
        while (table.Read())
        {
            if (!points.TryAdd(Bounds.Coordinate.Required(table, X), Bounds.Height.Required(table, GridReader.Height)))
            {
                throw table.Fault(X, "an earlier row has the same x", "Give each x once; a cliff needs two that differ a little");
            }

            if (points.Count > SurveyLimits.ProfilePoints)
            {
                throw new InputException(table.Place, $"the profile has more than {SurveyLimits.ProfilePoints:n0} points", "Thin it out");
            }
        }

        return new(interfaceNumber, points.Keys, points.Values);
    }

    public static GridRelief Grid(InputFile file, int interfaceNumber)
    {
        var grid = GridReader.Read(file, GridReader.Height);
        var heights = grid.Complete(GridReader.Height);
        if (heights.Length > SurveyLimits.GridPoints)
        {
            throw new InputException(
                file.Name, $"the grid has {heights.Length:n0} points", $"The limit is {SurveyLimits.GridPoints:n0}; use a coarser one");
        }

        return heights.All(Bounds.Height.Holds) && grid.X.Concat(grid.Y).All(Bounds.Coordinate.Holds)
            ? new(interfaceNumber, grid.X, grid.Y, heights)
            : throw new InputException(
                file.Name, "a height or a coordinate is larger than the earth", "Give them in m, and fill in any gaps");
    }
}
