import com.jcraft.jsch.ChannelSftp;
import com.jcraft.jsch.JSch;
import com.jcraft.jsch.Session;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;

/** Returns ALFA's draft as a hedge, and prints the reply. Takes: port, known hosts, key, draft. */
public class NightlyJob {
    public static void main(String[] arguments) throws Exception {
        JSch jsch = new JSch();
        jsch.setKnownHosts(arguments[1]);
        jsch.addIdentity(arguments[2]);
        Session session = jsch.getSession("alfa1", "127.0.0.1", Integer.parseInt(arguments[0]));
        session.connect();
        try {
            ChannelSftp sftp = (ChannelSftp) session.openChannel("sftp");
            sftp.connect();
            String name = arguments[3];
            ByteArrayOutputStream draft = new ByteArrayOutputStream();
            sftp.get("ALFA/positions/" + name, draft);
            String amended = draft.toString("UTF-8").replace("FALSE,BL", "TRUE,BL");
            sftp.cd("ALFA/upload");
            sftp.put(new ByteArrayInputStream(amended.getBytes("UTF-8")), name + ".writing");
            sftp.rename(name + ".writing", name);
            sftp.get(name.replace(".csv", ".reply.csv"), System.out);
        } finally {
            session.disconnect();
        }
    }
}
