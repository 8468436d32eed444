using EmCluster.Earth;
using EmCluster.Layered;

namespace EmCluster.Sheets;

/// <summary>A stated thickness, in m, beside the least skin depth that it must be thin against.</summary>
internal readonly record struct SheetThickness(double Thickness, double SkinDepth)
{
    /// <summary>At this share of its own skin depth, a layer's impedance is 3 % from that of a sheet.</summary>
    public const double Limit = 0.2;

    public double Share => Thickness / SkinDepth;
}

/// <summary>Where a thin sheet can be used.</summary>
internal static class SheetRules
{
    /// <summary>Refuses an earth whose sheet no method covers.</summary>
    public static void Require(EarthModel earth)
    {
        if (earth.Sheet is not { } sheet)
        {
            return;
        }

        var (cause, mend) =
            !earth.Relief.IsEmpty || earth.HasBodies
                ? ("a thin sheet does not combine with relief, cells or blocks", "Remove one of them; thin blocks can stand for patches")
            : earth.HasPatches && earth.DisplacementCurrents
                ? ("patches are not computed with displacement currents", "Set earth.displacementCurrents to false")
            : SheetMap.CountCells(sheet) is var cells and > SheetMap.MostCells
                ? ($"the edges of its patches and grids cut it into {cells:n0} cells", $"The limit is {SheetMap.MostCells:n0}; use fewer")
            : (null, "");
        if (cause is not null)
        {
            throw new InputException("earth.sheet", cause, mend);
        }
    }

    /// <summary>Each stated thickness, against the skin depth within it and that of the layers beneath.</summary>
    public static IEnumerable<SheetThickness> Thicknesses(EarthModel earth, double frequency)
    {
        if (earth.Sheet is not { } sheet)
        {
            return [];
        }

        var omegaMu = Math.Tau * frequency * Vacuum.Mu0;
        var beneath = Math.Sqrt(2) * PlaneWaves.Impedance(earth with { Sheet = null }, frequency).Magnitude / omegaMu;
        var parts = sheet.Patches
            .Select(patch => (
                Thickness: patch.Thickness ?? sheet.Thickness,
                Conductance: patch.Conductance.Where(double.IsFinite).DefaultIfEmpty(sheet.Conductance).Max()))
            .Prepend((sheet.Thickness, sheet.Conductance));
        return from part in parts
               where part.Thickness is not null
               let thickness = part.Thickness!.Value
               select new SheetThickness(thickness, Math.Min(beneath, Math.Sqrt(2 * thickness / (omegaMu * part.Conductance))));
    }
}
