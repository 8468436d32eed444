using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>Six dipoles at a point, and the derivatives of six more with respect to its x and to its y.</summary>
internal sealed record Multipole(Complex[] Value, Complex[] AlongX, Complex[] AlongY);

/// <summary>
/// What first order adds at a source or receiver that lies just under the interface itself. Its field on the interface holds
/// delta functions, which are the parts of its kernels that are polynomials in the wavenumber, and which a finite-part integral
/// leaves out. If it rises with the ground, Maxwell's equations give the vertical derivative from the horizontal ones.
/// </summary>
internal sealed class LocalTerms(Medium above, Medium below, Complex[] contrasts)
{
    private const int Ex = 0, Ey = 1, Ez = 2, Hx = 3, Hy = 4, Hz = 5;

    private static readonly PlacedElement[] UnitDipoles =
    [
        new(Element.LevelElectric, default, 1), new(Element.LevelElectric, default, 0, 1), new(Element.VerticalElectric, default, 1),
        new(Element.LevelMagnetic, default, 0, -1), new(Element.LevelMagnetic, default, 1), new(Element.VerticalMagnetic, default, 1),
    ];

    // The upper medium's share of each mode's admittance at great wavenumbers.
    private readonly Complex te = below.Zeta / (above.Zeta + below.Zeta);
    private readonly Complex tm = above.Eta / (above.Eta + Complex.Sqrt(below.Eta) * Complex.Sqrt(below.EtaVertical));

    /// <summary>The multipole that stands for the terms of one element, where the relief has a height and a slope.</summary>
    public Multipole Of(PlacedElement element, double height, Point slope, double lift)
    {
        var terms = new Multipole(new Complex[6], new Complex[6], new Complex[6]);
        foreach (var (component, size, along) in Deltas(element))
        {
            var moment = contrasts[component] * size;
            terms.Value[component] += moment * (along is { } direction ? -direction.Dot(slope) : height);
            terms.AlongX[component] -= moment * height * (along?.X ?? 0);
            terms.AlongY[component] -= moment * height * (along?.Y ?? 0);
        }

        AddLift(element, lift, terms);
        return terms;
    }

    /// <summary>By reciprocity, what the terms add at a receiver, from the flat earth's field there and its derivatives.</summary>
    public Complex[] AtReceiver(Multipole field, double height, Point slope, double lift)
    {
        var added = new Complex[6];
        for (var read = 0; read < 6; read++)
        {
            var terms = Of(UnitDipoles[read], height, slope, lift);
            for (var c = 0; c < 6; c++)
            {
                var product = terms.Value[c] * field.Value[c] + terms.AlongX[c] * field.AlongX[c] + terms.AlongY[c] * field.AlongY[c];
                added[read] += c < Hx ? product : -below.Zeta * product;
            }

            added[read] /= read < Hx ? 1 : -below.Zeta;
        }

        return added;
    }

    /// <summary>Each delta function's component and size; with a direction, it is the delta's derivative along that.</summary>
    private (int Component, Complex Size, Point? Along)[] Deltas(PlacedElement element)
    {
        var (x, y, mean) = (element.Mx, element.My, (te + tm) / 2);
        Point north = new(1, 0, 0), east = new(0, 1, 0);
        return element.Element switch
        {
            Element.LevelWire => [(Hx, -te * y, null), (Hy, te * x, null)],
            Element.Electrode => [(Ez, -tm / below.EtaVertical * x, null)],
            Element.LevelElectric => [(Hx, -mean * y, null), (Hy, mean * x, null), (Ez, tm / below.EtaVertical, new(x, y, 0))],
            Element.VerticalElectric => [(Ex, (1 - tm) / below.EtaVertical * x, north), (Ey, (1 - tm) / below.EtaVertical * x, east)],
            Element.LevelMagnetic =>
                [(Ex, below.Zeta * (1 - mean) * x, null), (Ey, below.Zeta * (1 - mean) * y, null), (Hz, 1 - te, new(-y, x, 0))],
            Element.VerticalMagnetic => [(Hx, te * x, north), (Hy, te * x, east)],
            _ => [],
        };
    }

    /// <summary>Adds −lift · ∂/∂z of a dipole. A wire's lift is a ribbon, which <see cref="SurveyPoints"/> makes.</summary>
    private void AddLift(PlacedElement element, double lift, Multipole terms)
    {
        var (x, y) = (lift * element.Mx, lift * element.My);
        switch (element.Element)
        {
            case Element.LevelElectric:
                terms.AlongX[Ez] -= x;
                terms.AlongY[Ez] -= y;
                terms.Value[Hx] += y;
                terms.Value[Hy] -= x;
                break;
            case Element.VerticalElectric:
                terms.AlongX[Ex] += x * below.Eta / below.EtaVertical;
                terms.AlongY[Ey] += x * below.Eta / below.EtaVertical;
                break;
            case Element.LevelMagnetic:
                terms.AlongX[Hz] += y;
                terms.AlongY[Hz] -= x;
                terms.Value[Ex] -= x * below.Zeta * below.Eta;
                terms.Value[Ey] -= y * below.Zeta * below.Eta;
                break;
            case Element.VerticalMagnetic:
                terms.AlongX[Hx] += x;
                terms.AlongY[Hy] += x;
                break;
        }
    }
}
