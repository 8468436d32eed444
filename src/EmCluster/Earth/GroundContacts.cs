namespace EmCluster.Earth;

/// <summary>Where two materials meet at the ground: the edges of blocks, cells and layers that crop out. E has no value there.</summary>
internal sealed class GroundContacts(EarthModel earth)
{
    /// <summary>Nearer than this, in m, a receiver is on a contact.</summary>
    public const double Near = 1e-6;

    /// <summary>The depth, in m, at which the material is sampled; a contact that dips by more than 1 in 1,000 is seen.</summary>
    private const double JustBelow = Near / 1000;

    private readonly EarthCell[] topCells = [.. earth.Cells.Where(cell => cell.Top <= JustBelow)];

    /// <summary>Whether a point of the section is on the ground, with different materials on its two sides.</summary>
    public bool Touches(double x, double z) => Math.Abs(z - InterfaceZ(0, x)) < Near && MaterialUnder(x - Near) != MaterialUnder(x + Near);

    private double InterfaceZ(int number, double x) => earth.InterfaceZ(number, x * earth.AcrossStrike.X, x * earth.AcrossStrike.Y);

    /// <summary>A medium at any one frequency tells materials apart.</summary>
    private Medium MaterialUnder(double x)
    {
        const double Omega = 1;
        var z = InterfaceZ(0, x) + JustBelow;
        if (earth.Blocks.LastOrDefault(block => block.Contains(x, z)) is { } body)
        {
            return body.MediumAt(Omega, earth.DisplacementCurrents);
        }

        if (Array.Find(topCells, cell => cell.Contains(x, JustBelow)) is { } top)
        {
            return top.MediumAt(Omega, earth.DisplacementCurrents);
        }

        var layer = 0;
        while (layer + 1 < earth.Layers.Length && InterfaceZ(layer + 1, x) <= z)
        {
            layer++;
        }

        return Medium.Of(earth.Layers[layer], Omega, earth.DisplacementCurrents);
    }
}
