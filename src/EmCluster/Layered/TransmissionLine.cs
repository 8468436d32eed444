using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>One mode's voltage and current at the receiver, for a unit current source (i) and a unit voltage source (v).</summary>
internal readonly record struct ModeResponse(ComplexVector Vi, ComplexVector Ii, ComplexVector Vv, ComplexVector Iv);

/// <summary>
/// The layers as two transmission lines between a source's depth and a receiver's (MacInnes 1988, chapter 4). With u along the
/// horizontal wavenumber and v = z × u, TM has voltage Eu and current Hv, and TE has voltage Ev and current −Hu.
/// Only admittances are used: reflection coefficients against the air would cancel.
/// </summary>
internal sealed class TransmissionLine
{
    // An insulator carries no TM current, yet its Ez is that current over its admittivity. A trace of one takes the limit.
    private const double TraceOfAdmittivity = 1e-30;

    private readonly Section[] beyondReceiver;
    private readonly Section[] between;
    private readonly Section[] behindSource;
    private readonly double direction;

    public TransmissionLine(LayerStack stack, double sourceZ, double receiverZ)
    {
        direction = receiverZ >= sourceZ ? 1 : -1;
        beyondReceiver = Sections(stack.Between(direction * double.PositiveInfinity, receiverZ));
        between = Sections(stack.Between(receiverZ, sourceZ));
        behindSource = Sections(stack.Between(-direction * double.PositiveInfinity, sourceZ));
        (AtSource, AtReceiver) = (Conducting(stack.At(sourceZ)), Conducting(stack.At(receiverZ)));
    }

    public Medium AtSource { get; }

    public Medium AtReceiver { get; }

    /// <summary>Both modes' responses at eight values of the squared horizontal wavenumber.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Respond(in ComplexVector lambdaSquared, out ModeResponse te, out ModeResponse tm)
    {
        var atReceiver = Terminate(beyondReceiver, lambdaSquared);
        var behind = Terminate(behindSource, lambdaSquared);
        var (ahead, passed) = (atReceiver, new Modes(ComplexVector.One, ComplexVector.One));
        foreach (ref readonly var section in between.AsSpan())
        {
            var transfer = section.Cross(lambdaSquared, ref ahead);
            passed = new(passed.Te * transfer.Te, passed.Tm * transfer.Tm);
        }

        te = Drive(behind.Te, ahead.Te, atReceiver.Te, passed.Te);
        tm = Drive(behind.Tm, ahead.Tm, atReceiver.Tm, passed.Tm);
    }

    private static Medium Conducting(Medium medium) =>
        medium.Eta == 0 ? medium with { Eta = TraceOfAdmittivity, EtaVertical = TraceOfAdmittivity } : medium;

    private static Section[] Sections(Slab[] slabs) => Array.ConvertAll(slabs, slab => new Section(slab));

    /// <summary>The admittances seen when looking back through the sections, the first of which is endless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Modes Terminate(Section[] sections, in ComplexVector lambdaSquared)
    {
        var admittances = sections[0].Admittances(sections[0].Gammas(lambdaSquared));
        foreach (ref readonly var section in sections.AsSpan(1))
        {
            section.Cross(lambdaSquared, ref admittances);
        }

        return admittances;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ModeResponse Drive(in ComplexVector behind, in ComplexVector ahead, in ComplexVector atReceiver, in ComplexVector passed)
    {
        var vi = passed / (behind + ahead);
        var vv = vi * behind * direction;

        // At the source's own depth the two sides differ by a delta function in space. Above, the ground's current is smaller.
        var ii = between.Length == 0 ? -(vi * behind) : vi * atReceiver * direction;
        return new(vi, ii, vv, vv * atReceiver * direction);
    }

    private readonly record struct Modes(ComplexVector Te, ComplexVector Tm);

    private readonly struct Section(Slab slab)
    {
        private readonly Complex gammaSquared = slab.Medium.Zeta * slab.Medium.Eta;
        private readonly Complex inverseZeta = 1 / slab.Medium.Zeta;
        private readonly Complex eta = Conducting(slab.Medium).Eta;
        private readonly bool isotropic = slab.Medium.Eta == slab.Medium.EtaVertical;
        private readonly Complex anisotropy = Conducting(slab.Medium).Eta / Conducting(slab.Medium).EtaVertical;
        private readonly double thickness = slab.Thickness;
        private readonly double conductance = slab.Conductance;
        private readonly double resistance = slab.Resistance;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Modes Gammas(in ComplexVector lambdaSquared)
        {
            var te = ComplexVector.Sqrt(lambdaSquared + gammaSquared);
            return new(te, isotropic ? te : ComplexVector.Sqrt(lambdaSquared * anisotropy + gammaSquared));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Modes Admittances(in Modes gammas) => new(gammas.Te * inverseZeta, gammas.Tm.Reciprocal() * eta);

        /// <summary>Takes load admittances through the section, and returns the voltage at the load per volt at this end.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Modes Cross(in ComplexVector lambdaSquared, ref Modes load)
        {
            if (thickness == 0)
            {
                return CrossSkin(lambdaSquared, ref load);
            }

            var gammas = Gammas(lambdaSquared);
            var own = Admittances(gammas);
            var teDecay = ComplexVector.Exp(gammas.Te * -thickness);
            var tmDecay = isotropic ? teDecay : ComplexVector.Exp(gammas.Tm * -thickness);
            load = new(Cross(own.Te, load.Te, teDecay, out var te), Cross(own.Tm, load.Tm, tmDecay, out var tm));
            return new(te, tm);
        }

        // MacInnes eq. 4.14, with tanh written by the decaying exponential so that nothing overflows.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ComplexVector Cross(ComplexVector own, ComplexVector load, ComplexVector decay, out ComplexVector transfer)
        {
            var roundTrip = decay * decay;
            var (cosh, sinh) = (ComplexVector.One + roundTrip, ComplexVector.One - roundTrip);
            var scale = own / ComplexVector.MultiplyAdd(own, cosh, load * sinh);
            transfer = scale * decay * Vector512.Create(2.0);
            return scale * ComplexVector.MultiplyAdd(load, cosh, own * sinh);
        }

        /// <summary>A conductive skin is a shunt on both lines. A resistive one is in series on the TM line alone.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private Modes CrossSkin(in ComplexVector lambdaSquared, ref Modes load)
        {
            var passed = (ComplexVector.One + lambdaSquared * load.Tm * resistance).Reciprocal();
            load = new(load.Te + (Complex)conductance, load.Tm * passed + (Complex)conductance);
            return new(ComplexVector.One, passed);
        }
    }
}
