using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Turns the cross-power matrices of an EDI file into impedances and tippers: Z = ⟨E R*⟩⟨H R*⟩⁻¹.</summary>
internal sealed class EdiSpectra
{
    private const int MostChannels = 64;

    private readonly int count;
    private readonly int hx, hy, hz, ex, ey, rx, ry;

    /// <summary>Finds each channel's place. The first of a type is the local one, and the two left over are the references.</summary>
    public EdiSpectra(EdiBlock section, IReadOnlyList<EdiBlock> sensors)
    {
        var ids = section.Numbers(empty: StationDraft.Huge);
        count = ids.Length <= MostChannels ? ids.Length
            : throw section.Fault($"it has more than {MostChannels} channels", "Export one station");
        var types = ids.Select(id => Column.Key(sensors.FirstOrDefault(sensor => sensor.Number("ID") == id)?.Option("CHTYPE"))).ToList();
        if (types.TrueForAll(type => type == "") && count is 5 or 7)
        {
            types = ["hx", "hy", "hz", "ex", "ey"];
        }

        (hx, hy, hz, ex, ey) = (types.IndexOf("hx"), types.IndexOf("hy"), types.IndexOf("hz"), types.IndexOf("ex"), types.IndexOf("ey"));
        if (hx < 0 || hy < 0)
        {
            throw section.Fault("its channels include no HX and HY", "List the ID of each >HMEAS and >EMEAS after the //");
        }

        (rx, ry) =
            Enumerable.Range(0, count).Except([hx, hy, hz, ex, ey]).ToList() is [var first, var second, ..] ? (first, second) : (hx, hy);
    }

    public void AddTo(StationDraft draft, EdiBlock block, double empty, double azimuth)
    {
        var (frequency, packed) = (block.Number("FREQ"), block.Numbers(empty));
        if (!StationDraft.IsFrequency(frequency) || packed.Length != count * count)
        {
            throw block.Fault($"it needs a FREQ above zero and {count} × {count} numbers", "Export the file again");
        }

        // ⟨cᵢ cⱼ*⟩: real parts lie below the diagonal, imaginary parts above.
        double At(int i, int j) => packed[i * count + j] ?? double.NaN;
        Complex Power(int i, int j) => i == j ? At(i, i) : i > j ? new Complex(At(i, j), At(j, i)) : new(At(j, i), -At(i, j));

        var hertz = frequency!.Value;
        var samples = block.SideNumber("AVGT") ?? 0;
        var (north, east, down) = (Regress(ex, Power, samples), Regress(ey, Power, samples), Regress(hz, Power, samples));
        foreach (var (component, estimate) in ImpedanceTensor.Components.Zip([north.X, north.Y, east.X, east.Y]))
        {
            draft.AddImpedance(hertz, component, estimate, StationDraft.FieldUnit, azimuth);
        }

        draft.AddTipper(hertz, down.X, down.Y, azimuth);
    }

    /// <summary>One channel against Hx and Hy. Variances follow Gamble, Goubau and Clarke (1979), Geophysics 44, 959.</summary>
    private (Estimate X, Estimate Y) Regress(int output, Func<int, int, Complex> power, double samples)
    {
        if (output < 0)
        {
            return default;
        }

        // The columns of ⟨H R*⟩⁻¹, and what each makes of the output.
        var determinant = power(hx, rx) * power(hy, ry) - power(hx, ry) * power(hy, rx);
        (int, Complex)[] forX = [(rx, power(hy, ry) / determinant), (ry, -power(hy, rx) / determinant)];
        (int, Complex)[] forY = [(rx, -power(hx, ry) / determinant), (ry, power(hx, rx) / determinant)];
        Complex Solve((int Channel, Complex Weight)[] column) =>
            column.Aggregate(Complex.Zero, (sum, r) => sum + power(output, r.Channel) * r.Weight);
        var (x, y) = (Solve(forX), Solve(forY));

        double PowerOfSum(IEnumerable<(int Channel, Complex Weight)> terms) =>
            terms.Sum(a => terms.Sum(b => (a.Weight * Complex.Conjugate(b.Weight) * power(a.Channel, b.Channel)).Real));
        var residual = PowerOfSum([(output, 1), (hx, -x), (hy, -y)]) / samples;
        Estimate Result(Complex value, (int Channel, Complex Weight)[] column) =>
            new(value.Real, value.Imaginary, residual * PowerOfSum(column.Select(r => (r.Channel, Complex.Conjugate(r.Weight)))));
        return (Result(x, forX), Result(y, forY));
    }
}
