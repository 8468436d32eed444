using System.Numerics;
using EmCluster.Formats;
using EmCluster.Layered;

namespace EmCluster.Jobs.Simulate;

/// <summary>The columns and rows of a simulation's tables.</summary>
internal static class ResultRows
{
    private static readonly string[] ReadingColumns = ["source", "receiver", "frequency", "x", "y", "z"];
    private static readonly string[] StationColumns = ["station", "line", "x", "y", "z", "azimuth"];

    public static string[] SoundingColumns =>
        [.. StationColumns, "length", "source", "frequency", "component", "rho_a", "rho_a_error", "phase", "phase_error"];

    public static string[] TipperColumns => [.. StationColumns, "frequency", "tx_re", "tx_im", "ty_re", "ty_im", "tx_error", "ty_error"];

    public static string[] CoilColumns =>
    [
        .. ReadingColumns, "mid_x", "mid_y", "separation", "in_phase", "quadrature", "error",
        "perpendicular_in_phase", "perpendicular_quadrature",
    ];

    public static string[] CorrectionColumns =>
        [.. StationColumns, "source", "frequency", "component", "rho_factor", "phase_shift", "factor_re", "factor_im"];

    public static string[] FlagColumns => [.. ReadingColumns, "order", "numerical_error", "order_error"];

    public static string[] FieldColumns(bool withEz, bool withErrors)
    {
        string[] components = withEz ? ["ex", "ey", "hx", "hy", "hz", "ez"] : ["ex", "ey", "hx", "hy", "hz"];
        var errors = withErrors ? components.Select(name => name + "_error") : [];
        return [.. ReadingColumns, .. components.SelectMany(name => new[] { name + "_re", name + "_im" }), .. errors];
    }

    public static TableWriter Reading(this TableWriter table, in Measurement row) =>
        table.Text(row.Source.Name).Text(row.Receiver.Name).Number(row.Frequency)
            .Number(row.Place.X).Number(row.Place.Y).Number(row.Place.Z);

    public static void FieldRow(this TableWriter table, in Measurement row, bool withEz)
    {
        var (e, h) = row.Field;
        table.Reading(row).Component(e.X).Component(e.Y).Component(h.X).Component(h.Y).Component(h.Z);
        if (withEz)
        {
            table.Component(e.Z);
        }

        if (row.Deviation is { } noise)
        {
            table.Number(noise.E).Number(noise.E).Number(noise.H).Number(noise.H).Number(noise.H);
            if (withEz)
            {
                table.Number(noise.E);
            }
        }

        table.EndRow();
    }

    /// <summary>A row of the sounding table; one without a source is an element of the tensor.</summary>
    public static void SoundingRow(this TableWriter table, in Measurement row, string? source, string component, Ratio impedance)
    {
        var rho = ApparentResistivity.Cagniard(impedance.Value, row.Frequency);
        var share = double.IsNaN(impedance.Deviation) ? double.NaN : impedance.Deviation / impedance.Value.Magnitude;
        table.Station(row).Number(row.Receiver.Length > 0 ? row.Receiver.Length : double.NaN)
            .Text(source).Number(row.Frequency).Text(component)
            .Number(rho).Number(2 * rho * share).Number(Impedances.Phase(impedance.Value)).Number(double.RadiansToDegrees(share))
            .EndRow();
    }

    /// <summary>The factor that takes an impedance to that of flat ground; no row if that vanishes by symmetry.</summary>
    public static void CorrectionRow(this TableWriter table, in Measurement row, string? source, string component, Complex factor)
    {
        if (Complex.IsFinite(factor))
        {
            table.Station(row).Text(source).Number(row.Frequency).Text(component)
                .Number(factor.Magnitude * factor.Magnitude).Number(Impedances.Phase(factor)).Parts(factor).EndRow();
        }
    }

    public static void TipperRow(this TableWriter table, in Measurement row, (Ratio X, Ratio Y) tipper) =>
        table.Station(row).Number(row.Frequency).Parts(tipper.X.Value).Parts(tipper.Y.Value)
            .Number(tipper.X.Deviation).Number(tipper.Y.Deviation).EndRow();

    public static void CoilRow(this TableWriter table, in Measurement row, CoilPair pair) =>
        table.Reading(row).Number(pair.Middle.X).Number(pair.Middle.Y).Number(pair.Separation)
            .Component(pair.PerCent(row.Field)).Number(pair.PerCent(row.Deviation?.H ?? double.NaN))
            .Component(pair.PerpendicularPerCent(row.Field)).EndRow();

    private static TableWriter Station(this TableWriter table, in Measurement row) =>
        table.Text(row.Receiver.Name).Text(row.Receiver.Line).Number(row.Place.X).Number(row.Place.Y).Number(row.Place.Z)
            .Number(row.Receiver.Azimuth);

    private static TableWriter Component(this TableWriter table, Complex value) =>
        table.Parts(Complex.IsFinite(value) ? value : Complex.NaN);
}
