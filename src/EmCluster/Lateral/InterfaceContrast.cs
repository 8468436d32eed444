using System.Numerics;
using EmCluster.Earth;

namespace EmCluster.Lateral;

/// <summary>
/// To first order, raising a buried interface by s radiates as a sheet of dipoles just below it: each component of the flat
/// earth's field there, times s and a contrast, is the moment per unit area of the like dipole. This is MacInnes's
/// eq. 5.34–5.41 and 5.64–5.78, and Geyer's eq. 87 and 108, with all the multiples of the layers.
/// </summary>
internal static class InterfaceContrast
{
    /// <summary>The contrasts for Ex, Ey, Ez, Hx, Hy and Hz. They keep tangential E and H, and normal J and B, continuous.</summary>
    public static Complex[] Between(Medium above, Medium below)
    {
        var (electric, magnetic) = (below.Eta - above.Eta, (below.Zeta - above.Zeta) / below.Zeta);
        return
        [
            electric,
            electric,
            (below.EtaVertical - above.EtaVertical) * below.EtaVertical / above.EtaVertical,
            magnetic,
            magnetic,
            (below.Zeta - above.Zeta) / above.Zeta,
        ];
    }
}
