using System.Buffers.Binary;
using System.Text;
using EmCluster.Numerics;

namespace EmCluster.Formats;

/// <summary>An upright strip of layers.</summary>
/// <param name="Start">One end of its top edge.</param>
/// <param name="End">The other end.</param>
/// <param name="Depths">Of each layer's top and of the last one's bottom, below that edge.</param>
/// <param name="Resistivities">Of each layer.</param>
/// <param name="DepthOfInvestigation">Layers whose tops lie above it are marked as resolved.</param>
internal sealed record VtkColumn(Point Start, Point End, double[] Depths, double[] Resistivities, double DepthOfInvestigation)
{
    /// <summary>Of each layer; written if every column has them.</summary>
    public double[]? Sensitivities { get; init; }
}

/// <summary>
/// Writes sections in VTK's legacy binary format, as an unstructured grid, since meshio reads no polygonal data. The axes are east,
/// north and up, as ParaView expects of a map.
/// </summary>
internal sealed class VtkWriter(Stream stream)
{
    private const int QuadrilateralType = 9;

    /// <summary>Writes a quadrilateral for each layer, and closes the stream.</summary>
    public static void Write(Stream stream, IReadOnlyList<VtkColumn> columns)
    {
        using var buffered = new BufferedStream(stream, 1 << 16);
        var file = new VtkWriter(buffered);
        var cells = columns.Sum(column => column.Resistivities.Length);
        file.Line("# vtk DataFile Version 3.0\nEmCluster resistivity section: easting, northing, elevation (m)\nBINARY");
        file.Line($"DATASET UNSTRUCTURED_GRID\nPOINTS {2 * (cells + columns.Count)} double");
        file.Numbers(
            from column in columns
            from depth in column.Depths
            from end in new[] { column.Start, column.End }
            from coordinate in new[] { end.Y, end.X, -end.Z - depth }
            select coordinate);
        file.Line($"CELLS {cells} {5 * cells}");
        file.Integers(Quadrilaterals(columns));
        file.Line($"CELL_TYPES {cells}");
        file.Integers(Enumerable.Repeat(QuadrilateralType, cells));
        file.Line($"CELL_DATA {cells}\nSCALARS log10_resistivity double 1\nLOOKUP_TABLE default");
        file.Numbers(columns.SelectMany(column => column.Resistivities).Select(Math.Log10));

        var hasSensitivities = columns.All(column => column.Sensitivities is not null);
        file.Line($"FIELD more {(hasSensitivities ? 3 : 2)}\nresistivity 1 {cells} double");
        file.Numbers(columns.SelectMany(column => column.Resistivities));
        file.Line($"resolved 1 {cells} double");
        file.Numbers(columns.SelectMany(column => column.Depths.SkipLast(1).Select(top => top < column.DepthOfInvestigation ? 1.0 : 0)));
        if (hasSensitivities)
        {
            file.Line($"sensitivity 1 {cells} double");
            file.Numbers(columns.SelectMany(column => column.Sensitivities!));
        }
    }

    /// <summary>For each cell, the number of its corners and then their indexes.</summary>
    private static IEnumerable<int> Quadrilaterals(IEnumerable<VtkColumn> columns)
    {
        var corner = 0;
        foreach (var column in columns)
        {
            for (var layer = 0; layer < column.Resistivities.Length; layer++, corner += 2)
            {
                foreach (var entry in new[] { 4, corner, corner + 1, corner + 3, corner + 2 })
                {
                    yield return entry;
                }
            }

            corner += 2;
        }
    }

    private void Line(string text) => stream.Write(Encoding.ASCII.GetBytes(text + "\n"));

    private void Numbers(IEnumerable<double> values)
    {
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        foreach (var value in values)
        {
            BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
            stream.Write(bytes);
        }

        Line("");
    }

    private void Integers(IEnumerable<int> values)
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        foreach (var value in values)
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes, value);
            stream.Write(bytes);
        }

        Line("");
    }
}
