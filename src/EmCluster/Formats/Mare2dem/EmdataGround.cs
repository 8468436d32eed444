using EmCluster.Numerics;

namespace EmCluster.Formats;

/// <summary>The ground along a MARE2DEM profile: rows of y and z, with z down, as its model builder imports them.</summary>
internal sealed class EmdataGround(string fileName, double[] y, double[] z)
{
    public const string Extension = ".prfl";

    public string FileName => fileName;

    public IEnumerable<Point> Points => y.Zip(z, (along, down) => new Point(0, along, down));

    /// <summary>The profile of a data file's name, or of the start of it: L7.prfl serves L7_edited.emdata and L7.12.resp.</summary>
    public static EmdataGround? Beside(string dataFile, InputFolder folder)
    {
        var start = dataFile.LastIndexOf('/') + 1;
        for (var end = dataFile.Length - 1; end > start; end--)
        {
            if (dataFile[end] is '.' or '_' or '-' && folder.Find(dataFile[..end] + Extension) is [var file, ..])
            {
                return Read(file);
            }
        }

        return null;
    }

    /// <summary>The z of the ground; level beyond the ends.</summary>
    public double At(double along)
    {
        var before = Math.Clamp(Knots.Before(y, along), 0, y.Length - 2);
        return double.Lerp(z[before], z[before + 1], Math.Clamp((along - y[before]) / (y[before + 1] - y[before]), 0, 1));
    }

    private static EmdataGround Read(InputFile file)
    {
        var lines = new WordReader(file.Name, new TextFile(file).ReadAll(mostMegabytes: 10), commentMarks: "!%#");
        SortedDictionary<double, double> points = [];
        while (lines.Read())
        {
            lines.Require(2, "y and z, in m with z down");
            if (Math.Abs(lines.Number(0)) > 1e8 || Math.Abs(lines.Number(1)) > 1e5)
            {
                throw lines.Fault("the point is off the earth", "Give y and z in m");
            }

            if (!points.TryAdd(lines.Number(0), lines.Number(1)))
            {
                throw lines.Fault("an earlier row has the same y", "Give each y once");
            }
        }

        return points.Count >= 2 ? new(file.Name, [.. points.Keys], [.. points.Values])
            : throw new InputException(file.Name, "it has fewer than two points", "Give rows of y and z");
    }
}
