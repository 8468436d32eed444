using System.Numerics;

namespace EmCluster.Gds;

/// <summary>The data that 1 A in each cell gives. All periods and profiles with the same stations share it.</summary>
internal sealed class CellKernel
{
    private readonly double depthWeight;
    private readonly Complex[]?[] corners;

    public CellKernel(Sensing sensing, CurrentRegion region, double depthWeight)
    {
        (Sensing, Region, this.depthWeight) = (sensing, region, depthWeight);

        // A column's product with any residual is harmonic in the cell's place, so it is greatest on the rim of the region.
        var cells = Enumerable.Range(0, region.Cells).ToLookup(cell => cell < region.Columns || region.IsAtSideOrBottom(cell));
        Cells = [.. cells[true], .. cells[false]];
        Costs = Array.ConvertAll(Cells, cell => Math.Pow(region.Centre(cell).Z / region.Bottom, -depthWeight));
        Matrix = new(sensing.Readings.Length, region.Cells) { Likely = cells[true].Count() };

        var (fields, data) = (new Complex[sensing.Places.Length], new double[Matrix.Rows]);
        corners = new Complex[]?[(region.Columns + 1) * (region.Rows + 1)];
        for (var column = 0; column < Cells.Length; column++)
        {
            FieldOf(Cells[column], fields);
            sensing.Read(fields, data);
            for (var row = 0; row < data.Length; row++)
            {
                Matrix[row, column] = data[row];
            }
        }
    }

    public Sensing Sensing { get; }

    public CurrentRegion Region { get; }

    public PanelMatrix Matrix { get; }

    /// <summary>The cell of each column.</summary>
    public int[] Cells { get; }

    /// <summary>The depth weight of each column, relative to that at the bottom of the region.</summary>
    public double[] Costs { get; }

    public bool Serves(Sensing sensing, CurrentRegion region, double weight) =>
        weight == depthWeight && region == Region && sensing.IsSameAs(Sensing);

    /// <summary>The field at each station of the cells' currents, less whatever was taken from the data as normal.</summary>
    public ProfileField[] FieldOf(Complex[] currents)
    {
        var places = Sensing.Places.Length;
        var (unit, real, imaginary) = (new Complex[places], new Complex[places], new Complex[places]);
        for (var cell = 0; cell < currents.Length; cell++)
        {
            if (currents[cell] != 0)
            {
                FieldOf(cell, unit);
                for (var i = 0; i < places; i++)
                {
                    real[i] += currents[cell].Real * unit[i];
                    imaginary[i] += currents[cell].Imaginary * unit[i];
                }
            }
        }

        Sensing.RemoveNormal(real);
        Sensing.RemoveNormal(imaginary);
        return [.. real.Zip(imaginary, (re, im) => new ProfileField(new(re.Real, im.Real), new(re.Imaginary, im.Imaginary)))];
    }

    private void FieldOf(int cell, Complex[] fields)
    {
        var (column, row) = (cell % Region.Columns, cell / Region.Columns);
        var (a, b, c, d) = (Corner(column + 1, row + 1), Corner(column, row + 1), Corner(column + 1, row), Corner(column, row));
        for (var i = 0; i < fields.Length; i++)
        {
            fields[i] = (a[i] - b[i] - c[i] + d[i]) / Region.CellArea;
        }

        Complex[] Corner(int across, int down) => corners[down * (Region.Columns + 1) + across] ??= Array.ConvertAll(
            Sensing.Places, x => Sensing.OfCorner(Region.FromX + across * Region.CellWidth - x, Region.Top + down * Region.CellHeight));
    }
}
