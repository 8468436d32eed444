using System.Numerics;
using MathNet.Numerics.RootFinding;

namespace EmCluster.Gds;

/// <summary>The least Σ z^−α |I|² whose χ² is the number of data (Stinson section 4.3).</summary>
internal static class SmallestModel
{
    public static (Complex[] Currents, ImageStatus Status) Build(CellKernel kernel, Observations data)
    {
        var basis = new GramBasis(new(kernel.Matrix, data.Weights), column => kernel.Costs[column]);
        var (real, imaginary, currents) = (basis.Rotate(data.Real), basis.Rotate(data.Imaginary), new Complex[kernel.Cells.Length]);
        double Surplus(double logDamping) => basis.Values.Select((value, k) =>
            (real[k] * real[k] + imaginary[k] * imaginary[k]) / Math.Pow(1 + value * Math.Exp(-logDamping), 2)).Sum() - data.Count;

        var (least, most) = (Math.Log(1e-11 * basis.Values.Max()), Math.Log(1e12 * basis.Values.Max()));
        if (Surplus(most) <= 0)
        {
            return (currents, ImageStatus.Fitted);
        }

        var isLoose = Surplus(least) >= 0;
        var damping = Math.Exp(isLoose ? least : Brent.FindRoot(Surplus, least, most, 1e-6, 500));
        double[] Model(double[] part) => basis.Products(part.Zip(basis.Values, (share, value) => share / (value + damping)));
        foreach (var (column, (re, im)) in Model(real).Zip(Model(imaginary)).Index())
        {
            currents[kernel.Cells[column]] = new Complex(re, im) / kernel.Costs[column];
        }

        return (currents, isLoose ? ImageStatus.Loose : ImageStatus.Fitted);
    }
}
