using System.Net;
using System.Net.Sockets;

namespace EmCluster.Silo.Hosting;

internal static class Ports
{
    /// <summary>
    /// Tries all the ports together. Orleans would share a taken port in silence, and Kestrel object only after the silo had
    /// joined.
    /// </summary>
    public static void RequireFree(IEnumerable<(IPEndPoint Endpoint, string Flag)> ports)
    {
        var held = new List<Socket>();
        try
        {
            foreach (var (endpoint, flag) in ports.Where(port => port.Endpoint.Port != 0))
            {
                held.Add(new(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
                Listen(held[^1], endpoint, flag);
            }
        }
        finally
        {
            held.ForEach(socket => socket.Dispose());
        }
    }

    private static void Listen(Socket socket, IPEndPoint endpoint, string flag)
    {
        try
        {
            if (endpoint.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(endpoint);
            socket.Listen();
        }
        catch (SocketException error)
        {
            var cause = error.SocketErrorCode == SocketError.AddressAlreadyInUse ? "the port is in use" : error.Message;
            throw new IOException($"Cannot listen on {endpoint}: {cause}. Choose another with {flag}.", error);
        }
    }
}
